/* It sends the greeting of ZMTP 3.0 (ZeroMQ RFC 23), and reads the answer up to the READY command.
 */
#include "streams/transport/probe.h"

#include <string.h>

enum { GREETING_SIZE = 64, PATIENCE_MS = 300 };

static void read_answer(const char *answer, size_t size, Probed *probed) {
    static const char property[] = "Socket-Type\0\0\0";
    const char *name = memmem(answer, size, property, sizeof property - 1);
    const char *length = name ? name + sizeof property - 1 : NULL;
    probed->speaks_zeromq = size && *answer == '\xff';
    if (length && length < answer + size && (size_t)*length < sizeof probed->type &&
        length + *length < answer + size)
        for (int i = 0; i < *length && length[i + 1] >= 'A' && length[i + 1] <= 'Z'; i++)
            probed->type[i] = length[i + 1];
}

/* A STREAM socket gives an empty message when it connects, and another when it is cut off. */
static void converse(const Zeromq *lib, void *socket, Probed *probed) {
    static const char greeting[GREETING_SIZE] = "\xff\0\0\0\0\0\0\0\1\x7f\3\0NULL";
    char answer[4 * GREETING_SIZE];
    size_t size = 0;
    for (bool greeted = false; !*probed->type && size < sizeof answer; greeted = true) {
        char id[16];
        int id_size = lib->zmq_recv(socket, id, sizeof id, 0);
        int more = id_size < 0 ? -1 : lib->zmq_recv(socket, answer + size, sizeof answer - size, 0);
        if (more < 0 || (!more && greeted))
            return;
        if (!greeted && lib->zmq_send(socket, id, (size_t)id_size, ZMQ_SNDMORE | ZMQ_DONTWAIT) > 0)
            lib->zmq_send(socket, greeting, sizeof greeting, ZMQ_DONTWAIT);
        size = size + (size_t)more < sizeof answer ? size + (size_t)more : sizeof answer;
        read_answer(answer, size, probed);
    }
}

Probed probe_address(const Zeromq *lib, void *zmq_context, const Address *address) {
    Probed probed = {0};
    void *socket = lib->zmq_socket(zmq_context, ZMQ_STREAM);
    if (socket && zeromq_set(lib, socket, ZMQ_LINGER, 0) &&
        zeromq_set(lib, socket, ZMQ_RCVTIMEO, PATIENCE_MS) &&
        zeromq_set(lib, socket, ZMQ_IPV6, address->is_ipv6) &&
        lib->zmq_connect(socket, address->text) == 0)
        converse(lib, socket, &probed);
    if (socket)
        lib->zmq_close(socket);
    return probed;
}
