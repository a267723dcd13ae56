// Forty guards chase a thief through a gate and over a moat. The gate shuts behind the thief.
//
//   navbake bake -c fixtures/chase.toml -o chase.nav && ./chase chase.nav

#include <stdio.h>
#include <stdlib.h>

#include "navbake.h"

enum { GUARDS = 40, STEPS_PER_SECOND = 30, SECONDS = 40 };

static void must(NavbakeStatus status) {
    if (status == NAVBAKE_STATUS_OK) return;
    fprintf(stderr, "error: %s\n", navbake_last_error());
    exit(2);
}

static NavbakeVec3 position(const NavbakeCrowd *crowd, uint64_t id) {
    NavbakeCrowdAgent agent;
    must(navbake_crowd_agent(crowd, id, &agent));
    return agent.position;
}

int main(int argc, char **argv) {
    NavbakeMap *map;
    NavbakeWorld *world;
    must(navbake_map_open(argc == 2 ? argv[1] : "chase.nav", NULL, &map));
    must(navbake_world_new(map, &world));
    const NavbakeWorld *worlds[] = {world};

    // Everyone may take every link. The thief is a little faster than the guards.
    NavbakeCrowd *crowd;
    NavbakeCrowdSettings settings;
    uint64_t squad, thief, guards[GUARDS];
    must(navbake_crowd_new(&crowd));
    must(navbake_crowd_add_squad(crowd, 0, world, NULL, &squad));
    must(navbake_world_crowd_settings(world, &settings));
    must(navbake_crowd_add(crowd, worlds, 1, squad, (NavbakeVec3){14, 0, 10}, &settings, &thief));
    must(navbake_crowd_set_goal(crowd, thief, (NavbakeVec3){52, 1, 10}));
    settings.speed = 4;
    for (int k = 0; k < GUARDS; k++) {
        const NavbakeVec3 post = {2 + k % 4, 0, 5 + k / 4};
        must(navbake_crowd_add(crowd, worlds, 1, squad, post, &settings, &guards[k]));
    }

    // The game's loop. A goal may be set in every frame, and the world may change between steps.
    for (int step = 0; step < SECONDS * STEPS_PER_SECOND; step++) {
        if (step == 2 * STEPS_PER_SECOND) must(navbake_world_set_door(world, "gate", true));
        for (int k = 0; k < GUARDS; k++)
            must(navbake_crowd_set_goal(crowd, guards[k], position(crowd, thief)));
        must(navbake_crowd_step(crowd, worlds, 1, 1.0 / STEPS_PER_SECOND));
    }

    int across = 0;
    for (int k = 0; k < GUARDS; k++) across += position(crowd, guards[k]).x > 42;
    printf("%d of %d guards have crossed the moat\n", across, GUARDS);
    navbake_crowd_free(crowd);
    navbake_world_free(world);
    navbake_map_free(map);
    return 0;
}
