// Loads a baked file and finds paths: path FILE.nav [ABILITY...] < PAIRS
//
// For each line of "x y z x y z" it prints the path's length, its cost and the kinds of its links,
// or else why there is none.

#include <stdio.h>
#include <stdlib.h>

#include "navbake.h"

static void require(NavbakeStatus status) {
    if (status == NAVBAKE_STATUS_OK) return;
    fprintf(stderr, "error: %s\n", navbake_last_error());
    exit(2);
}

static NavbakeWorld *load(const char *name) {
    FILE *file = fopen(name, "rb");
    long size = file && fseek(file, 0, SEEK_END) == 0 ? ftell(file) : -1;
    uint8_t *bytes = size < 0 ? NULL : (uint8_t *)malloc((size_t)size + 1);
    if (!bytes || fseek(file, 0, SEEK_SET) || fread(bytes, 1, (size_t)size, file) != (size_t)size) {
        perror(name);
        exit(2);
    }
    fclose(file);
    NavbakeWorld *world;
    require(navbake_world_load(bytes, (size_t)size, NULL, &world));
    free(bytes);
    return world;
}

static void print_path(const NavbakePath *path) {
    NavbakePathView view;
    require(navbake_path_view(path, &view));
    printf("%.3f %.3f", view.length, view.cost);
    for (size_t k = 0; k < view.link_count; k++) printf(" %s", view.links[k].kind);
    printf("\n");
}

int main(int count, char **words) {
    if (count < 2) {
        fprintf(stderr, "usage: path FILE.nav [ABILITY...] < PAIRS\n");
        return 2;
    }
    NavbakeWorld *world = load(words[1]);
    NavbakeNavigator *navigator;
    require(navbake_navigator_new(world, &navigator));
    require(navbake_navigator_set_exact(navigator, world));
    if (count > 2) {
        const char *const *names = (const char *const *)words + 2;
        require(navbake_navigator_set_abilities(navigator, world, names, (size_t)count - 2));
    }
    NavbakeVec3 a, b;
    while (scanf("%lf %lf %lf %lf %lf %lf", &a.x, &a.y, &a.z, &b.x, &b.y, &b.z) == 6) {
        NavbakePath *path;
        if (navbake_navigator_path(navigator, world, a, b, &path) == NAVBAKE_STATUS_OK) {
            print_path(path);
        } else {
            printf("none: %s\n", navbake_last_error());
        }
        navbake_path_free(path);
    }
    navbake_navigator_free(navigator);
    navbake_world_free(world);
    return 0;
}
