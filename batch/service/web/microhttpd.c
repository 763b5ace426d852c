#include "batch/service/web/microhttpd.h"

#include <dlfcn.h>

/* debian/control and deploy/Containerfile name its package. */
#define LIBRARY_FILE "libmicrohttpd.so.12"

struct microhttpd mhd;

bool microhttpd_load(struct problem *problem)
{
    void *library = dlopen(LIBRARY_FILE, RTLD_NOW);
#define IS_FOUND(name) &&(mhd.name = dlsym(library, "MHD_" #name))
    return (library MICROHTTPD_FUNCTIONS(IS_FOUND)) ||
           problem_set(problem, "cannot serve HTTP: %s; install libmicrohttpd, or give --listen none", dlerror());
}
