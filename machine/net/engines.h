/* The net machine runs three kinds of job, each with a driver of its own. */
#ifndef MACHINE_NET_ENGINES_H
#define MACHINE_NET_ENGINES_H

#include "machine/engine.h"

extern const Engine net_script_engine, net_lambda_engine, net_fun_engine;

#endif
