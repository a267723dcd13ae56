// What the tests assert with, and the deck that their levels are made of.

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define NAVBAKE_BAKE
#include "navbake.h"

#define CHECK(condition) check(condition, __FILE__, __LINE__)
#define OK(call) CHECK((call) == NAVBAKE_STATUS_OK)
#define FAILS(call, status, words) \
    CHECK((call) == NAVBAKE_STATUS_##status && strstr(navbake_last_error(), words))

static void check(bool holds, const char *file, int line) {
    if (holds) return;
    fprintf(stderr, "%s:%d failed; the last error was: %s\n", file, line, navbake_last_error());
    exit(1);
}

// A floor of 9 by 9 m.
static NavbakeMesh deck(void) {
    static const float corners[] = {0, 0, 0, 0, 0, 9, 9, 0, 9, 9, 0, 0};
    static const uint32_t indices[] = {0, 1, 2, 0, 2, 3};
    return (NavbakeMesh){
        .positions = corners, .vertex_count = 4, .indices = indices, .triangle_count = 2};
}
