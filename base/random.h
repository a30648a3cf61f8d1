/* SplitMix64 (Steele, Lea and Flood), as a hash and as a seeded generator. */
#ifndef BASE_RANDOM_H
#define BASE_RANDOM_H

#include <stdint.h>

static inline uint64_t hash_mix(uint64_t bits) {
    bits = (bits ^ (bits >> 30)) * UINT64_C(0xbf58476d1ce4e5b9);
    bits = (bits ^ (bits >> 27)) * UINT64_C(0x94d049bb133111eb);
    return bits ^ (bits >> 31);
}

static inline uint64_t random_next(uint64_t *state) {
    return hash_mix(*state += UINT64_C(0x9e3779b97f4a7c15));
}

#endif
