// Builds a deck in the gap between two others while a world is in use, and takes it away again.

#include "check.h"

static const NavbakeVec3 START = {1, 0, 4}, GOAL = {31, 0, 4};

static void swap(NavbakeWorld *world, const NavbakePatcher *patcher) {
    NavbakeMap *map;
    FAILS(navbake_patcher_map(patcher, "nobody", &map), BAD_FILE, "no agent called");
    OK(navbake_patcher_map(patcher, NULL, &map));
    OK(navbake_world_replace_map(world, map));
    navbake_map_free(map);
}

int main(void) {
    const double far[16] = {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 24, 0, 0, 1};
    const double between[16] = {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 12, 0, 0, 1};
    NavbakeMesh first = deck(), last = deck(), bridge = deck();
    last.transform = far;
    bridge.transform = between;
    bridge.name = "bridge";
    NavbakeBaker *baker;
    NavbakePatcher *patcher;
    OK(navbake_baker_new(NULL, &baker));
    OK(navbake_baker_add_mesh(baker, &first));
    OK(navbake_baker_add_mesh(baker, &last));
    OK(navbake_patcher_new(baker, 1, &patcher));
    navbake_baker_free(baker);

    NavbakeMap *map;
    NavbakeWorld *world;
    NavbakeNavigator *navigator;
    OK(navbake_patcher_map(patcher, NULL, &map));
    OK(navbake_world_new(map, &world));
    navbake_map_free(map);
    OK(navbake_navigator_new(world, &navigator));

    const NavbakeEdit build = {.added = &bridge, .added_count = 1};
    const NavbakeEdit removals[] = {{.removed = &bridge, .removed_count = 1},
                                    {.removed_objects = "bri*"}};
    for (int k = 0; k < 2; k++) {
        NavbakePath *path;
        bool is_outdated;
        FAILS(navbake_navigator_path(navigator, world, START, GOAL, &path), NO_PATH, "reached");
        FAILS(navbake_patcher_apply(patcher, &removals[k], 1), BAKE_FAILED, "removed");
        OK(navbake_patcher_apply(patcher, &build, 1));
        swap(world, patcher);
        OK(navbake_navigator_path(navigator, world, START, GOAL, &path));
        OK(navbake_world_path_is_outdated(world, path, &is_outdated));
        CHECK(!is_outdated);
        OK(navbake_patcher_apply(patcher, &removals[k], 2));
        swap(world, patcher);
        OK(navbake_world_path_is_outdated(world, path, &is_outdated));
        CHECK(is_outdated);
        navbake_path_free(path);
    }
    navbake_navigator_free(navigator);
    navbake_world_free(world);
    navbake_patcher_free(patcher);
    return 0;
}
