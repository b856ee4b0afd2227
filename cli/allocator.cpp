// jemalloc reads its settings from here. Freed memory goes back to the system within seconds, but
// not at once as is the default for large blocks: each large reply would fault its pages in anew.
extern "C" {
const char* malloc_conf = "background_thread:true,dirty_decay_ms:2000,oversize_threshold:0";
}
