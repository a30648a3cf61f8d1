/* A key file has lines "secret KEY" or "public KEY", in Z85, and comments that start with #. Or it
 * has certificates as CZMQ and pyzmq write them (ZeroMQ RFC 4), with lines `secret-key = "KEY"`. */
#include "streams/transport/curve.h"

#include "base/cursor.h"
#include "base/source.h"

#include <errno.h>
#include <fcntl.h>
#include <lamstar/stream.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { KEY_TEXT_SIZE = 40 };

/* In a certificate, moves past the name of the key's property and its quote, if the line has it. */
static bool take_property(Cursor *cursor, const char *kind) {
    Cursor after = *cursor;
    if (!cursor_take(&after, kind) || !cursor_take(&after, "-key"))
        return false;
    size_t size = (size_t)(after.at - cursor->at) + strspn(after.at, " \t=");
    size += cursor->at[size] == '"' || cursor->at[size] == '\'';
    cursor->at += size;
    cursor->position.column += size;
    return true;
}

static bool read_key_line(Cursor *cursor, const Zeromq *lib, const char *kind, Keys *keys) {
    bool is_indented = *cursor->at == ' ';
    cursor_skip_blanks(cursor);
    if (!*cursor->at || *cursor->at == '#' || cursor_take_word(cursor, "metadata") ||
        cursor_take_word(cursor, "curve"))
        return true;
    if (!take_property(cursor, kind) && !cursor_take_word(cursor, kind))
        return (is_indented && strchr(cursor->at, '=')) || /* another property */
               FAIL_AT(cursor->context, cursor->position, "expected a %s key", kind);
    cursor_skip_blanks(cursor);
    char text[KEY_TEXT_SIZE + 2];
    snprintf(text, sizeof text, "%.*s", (int)strcspn(cursor->at, " \t\"'"), cursor->at);
    Key key;
    if (strlen(text) != KEY_TEXT_SIZE || !lib->zmq_z85_decode(key.bytes, text))
        return FAIL_AT(cursor->context, cursor->position, "expected a key of 40 Z85 characters");
    return ARRAY_PUSH(cursor->context, *keys, key);
}

static bool read_keys(Context *context, const Zeromq *lib, const char *path, const char *kind,
                      Keys *keys) {
    Source *source = source_open(context, path);
    Text line = {0};
    bool going = source;
    for (bool found = true; going && found; line.count = 0) {
        Position start = source_position(source);
        going = source_line(source, &line, &found) &&
                read_key_line(&(Cursor){context, line.at, start}, lib, kind, keys);
    }
    source_close(source);
    memory_free(context, line.at);
    return going &&
           (keys->count || FAIL(context, LAMSTAR_BAD_INPUT, "%s has no %s key", path, kind));
}

static bool read_one_key(Context *context, const Zeromq *lib, const char *path, const char *kind,
                         size_t place, Key *key) {
    Keys keys = {0};
    bool found = read_keys(context, lib, path, kind, &keys) &&
                 (keys.count == 1 || place < keys.count ||
                  FAIL(context, LAMSTAR_BAD_INPUT, "%s has no key for unit %zu", path, place + 1));
    if (found)
        *key = keys.at[keys.count == 1 ? 0 : place];
    memory_free(context, keys.at);
    return found;
}

static bool read_own_key(Context *context, const Zeromq *lib, Key *secret) {
    if (!*context->settings.transport.key)
        return FAIL(context, LAMSTAR_BAD_INPUT,
                    "--allow and --server-key need --key; see 'lamstar keygen'");
    return read_one_key(context, lib, context->settings.transport.key, "secret", 0, secret);
}

static bool no_curve(Context *context, const Zeromq *lib) {
    return FAIL(context, LAMSTAR_FAILED, "cannot use CURVE: %s",
                lib->zmq_strerror(lib->zmq_errno()));
}

static bool set_key(const Zeromq *lib, void *socket, int option, Key key) {
    return lib->zmq_setsockopt(socket, option, key.bytes, KEY_SIZE) == 0;
}

bool curve_serve(Context *context, const Zeromq *lib, void *zmq_context, void *socket,
                 Doorkeeper *doorkeeper) {
    Key secret;
    if (!read_own_key(context, lib, &secret) ||
        !read_keys(context, lib, context->settings.transport.allow, "public", &doorkeeper->allowed))
        return false;
    doorkeeper->lib = lib;
    doorkeeper->socket = lib->zmq_socket(zmq_context, ZMQ_REP);
    return (doorkeeper->socket &&
            lib->zmq_bind(doorkeeper->socket, "inproc://zeromq.zap.01") == 0 &&
            lib->zmq_setsockopt(doorkeeper->socket, ZMQ_LINGER, &(int){0}, sizeof(int)) == 0 &&
            lib->zmq_setsockopt(socket, ZMQ_CURVE_SERVER, &(int){1}, sizeof(int)) == 0 &&
            lib->zmq_setsockopt(socket, ZMQ_ZAP_DOMAIN, "lamstar", strlen("lamstar")) == 0 &&
            set_key(lib, socket, ZMQ_CURVE_SECRETKEY, secret)) ||
           no_curve(context, lib);
}

bool curve_connect(Context *context, const Zeromq *lib, void *socket, const char *server_keys,
                   size_t place) {
    Key secret;
    Key server;
    char secret_text[KEY_TEXT_SIZE + 1];
    char public_text[KEY_TEXT_SIZE + 1];
    if (!read_own_key(context, lib, &secret) ||
        !read_one_key(context, lib, server_keys, "public", place, &server))
        return false;
    return (lib->zmq_z85_encode(secret_text, secret.bytes, KEY_SIZE) &&
            lib->zmq_curve_public(public_text, secret_text) == 0 &&
            lib->zmq_setsockopt(socket, ZMQ_CURVE_PUBLICKEY, public_text, sizeof public_text) ==
                0 &&
            set_key(lib, socket, ZMQ_CURVE_SECRETKEY, secret) &&
            set_key(lib, socket, ZMQ_CURVE_SERVERKEY, server)) ||
           no_curve(context, lib);
}

static bool is_allowed(const Doorkeeper *doorkeeper, const char *key) {
    for (size_t i = 0; i < doorkeeper->allowed.count; i++)
        if (memcmp(doorkeeper->allowed.at[i].bytes, key, KEY_SIZE) == 0)
            return true;
    return false;
}

void doorkeeper_answer(Context *context, Doorkeeper *doorkeeper) {
    enum { REQUEST_ID = 1, CLIENT_KEY = 6, PARTS = 7 };
    while (doorkeeper->socket) {
        char parts[PARTS][64] = {{0}};
        int sizes[PARTS] = {0};
        for (size_t i = 0; i < PARTS; i++)
            if ((sizes[i] = doorkeeper->lib->zmq_recv(doorkeeper->socket, parts[i],
                                                      sizeof parts[i] - 1, ZMQ_DONTWAIT)) < 0)
                return;
        bool allowed = sizes[CLIENT_KEY] == KEY_SIZE && is_allowed(doorkeeper, parts[CLIENT_KEY]);
        const char *reply[] = {"1.0", parts[REQUEST_ID], allowed ? "200" : "400", "", "", ""};
        for (size_t i = 0; i < COUNT_OF(reply); i++)
            doorkeeper->lib->zmq_send(doorkeeper->socket, reply[i], strlen(reply[i]),
                                      i + 1 < COUNT_OF(reply) ? ZMQ_SNDMORE : 0);
        if (!allowed)
            context_notice(context, "refused a peer whose key is not in --allow");
    }
}

/* It never replaces a file, which might hold a key that is in use. */
static bool write_key(Context *context, const char *path, mode_t mode, const char *kind,
                      const char *key) {
    int file = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
    if (file < 0)
        return FAIL(context, LAMSTAR_BAD_INPUT, "cannot create %s: %s", path, strerror(errno));
    bool written = dprintf(file, "# A lamstar CURVE key\n%s %s\n", kind, key) > 0;
    if (close(file) == 0 && written)
        return true;
    error_set(context, LAMSTAR_FAILED, "cannot write to %s: %s", path, strerror(errno));
    unlink(path);
    return false;
}

static bool generate(Context *context, const char *secret_path, const char *public_path) {
    char secret[KEY_TEXT_SIZE + 1];
    char public[KEY_TEXT_SIZE + 1];
    Zeromq lib;
    if (!zeromq_load(context, &lib))
        return false;
    if (lib.zmq_curve_keypair(public, secret) != 0)
        return no_curve(context, &lib);
    if (!write_key(context, secret_path, 0600, "secret", secret))
        return false;
    if (write_key(context, public_path, 0666, "public", public))
        return true;
    unlink(secret_path);
    return false;
}

lamstar_status lamstar_keygen(lamstar_context *context, const char *secret_path,
                              const char *public_path) {
    return status_of(context, generate(context, secret_path, public_path));
}
