#include "streams/wire/frame.h"

static void *allocate(void *context, size_t size) {
    return memory_resize(context, NULL, size);
}

static void release(void *context, void *block) {
    memory_free(context, block);
}

bool message_pack(Context *context, const ProtobufCMessage *message, Text *bytes) {
    if (!ARRAY_RESERVE(context, *bytes, protobuf_c_message_get_packed_size(message) + 1))
        return false;
    bytes->count += protobuf_c_message_pack(message, (uint8_t *)bytes->at + bytes->count);
    return true;
}

void *message_unpack(Context *context, const ProtobufCMessageDescriptor *type, const char *bytes,
                     size_t size) {
    lamstar_status earlier = context->error.status;
    context->error.status = LAMSTAR_OK;
    void *message = protobuf_c_message_unpack(
        type, &(ProtobufCAllocator){allocate, release, context}, size, (const uint8_t *)bytes);
    if (message)
        context->error.status = earlier;
    else if (context->error.status == LAMSTAR_OK) /* or else the allocator has failed */
        error_set(context, LAMSTAR_BAD_INPUT, "the bytes are not a %s message", type->short_name);
    return message;
}

void message_free(Context *context, void *message) {
    protobuf_c_message_free_unpacked(message, &(ProtobufCAllocator){allocate, release, context});
}

size_t reply_pack(Reply reply, const char *error, uint8_t bytes[REPLY_CAPACITY]) {
    char mended[ERROR_CAPACITY];
    utf8_mend(error, mended, sizeof mended);
    reply.error = mended;
    return lamstar__wire__reply__pack(&reply, bytes);
}
