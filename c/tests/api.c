// Bakes two decks from arrays, asks about them, jumps across, and gets it wrong.

#include <math.h>

#include "check.h"

// Two decks of 9 by 9 m, with 3 m between them.
static const double MOVED[16] = {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 12, 0, 0, 1};
static const NavbakeVec3 START = {1, 0, 4}, GOAL = {20, 0, 5}, NOWHERE = {NAN, 0, 0};
static const char SETTINGS[] =
    "[[area]]\nname = 'mud'\nmaterial = 'soil'\n[[area]]\nname = 'ice'\nobject = 'rink'\n"
    "[[traverse]]\nname = 'leap'\nkind = 'jump'";

static void bad_meshes_are_refused(NavbakeBaker *baker) {
    NavbakeMesh mesh = deck();
    mesh.vertex_count = 3;
    FAILS(navbake_baker_add_mesh(baker, &mesh), BAD_ARGUMENT, "index 3");
    mesh.positions = NULL;
    FAILS(navbake_baker_add_mesh(baker, &mesh), BAD_ARGUMENT, "`positions` is null");
    mesh = deck();
    mesh.positions = (const float[12]){NAN};
    FAILS(navbake_baker_add_mesh(baker, &mesh), BAD_ARGUMENT, "vertex 0");
    mesh.triangle_count = SIZE_MAX;
    FAILS(navbake_baker_add_mesh(baker, &mesh), BAD_ARGUMENT, "items");
    mesh = deck();
    mesh.winding = 9;
    FAILS(navbake_baker_add_mesh(baker, &mesh), BAD_ARGUMENT, "winding");
    FAILS(navbake_baker_add_mesh(baker, NULL), BAD_ARGUMENT, "`mesh` is null");
}

static NavbakeWorld *bake(void) {
    NavbakeBaker *baker;
    NavbakeFile *file;
    FAILS(navbake_baker_new("[[agent]]\nradius = -1", &baker), BAKE_FAILED, "settings:2");
    OK(navbake_baker_new(SETTINGS, &baker));
    bad_meshes_are_refused(baker);
    FAILS(navbake_baker_run(baker, 1, &file), BAKE_FAILED, "no triangles");
    NavbakeMesh mesh = deck();
    OK(navbake_baker_add_mesh(baker, &mesh));
    mesh.transform = MOVED, mesh.material = "soil", mesh.winding = NAVBAKE_WINDING_CCW;
    OK(navbake_baker_add_mesh(baker, &mesh));
    OK(navbake_baker_run(baker, 2, &file));

    NavbakeFileView view;
    NavbakeWorld *world;
    OK(navbake_file_view(file, &view));
    CHECK(strstr(view.warnings, "rink"));
    FAILS(navbake_world_load(view.bytes, view.size - 1, NULL, &world), BAD_FILE, "");
    FAILS(navbake_world_load(view.bytes, view.size, "ogre", &world), BAD_FILE, "ogre");
    FAILS(navbake_world_load(view.bytes, view.size, "\xff", &world), BAD_ARGUMENT, "UTF-8");
    FAILS(navbake_world_load(NULL, 9, NULL, &world), BAD_ARGUMENT, "`bytes` is null");
    CHECK(world == NULL);
    OK(navbake_world_load(view.bytes, view.size, "default", &world));
    navbake_file_free(file);

    navbake_baker_cancel(baker);
    FAILS(navbake_baker_run(baker, 0, &file), CANCELLED, "cancelled");
    navbake_baker_free(baker);
    return world;
}

static void places_are_found(const NavbakeWorld *world) {
    NavbakeLocation place;
    NavbakeRay ray;
    OK(navbake_world_nearest(world, (NavbakeVec3){90, 0, 5}, &place));
    CHECK(fabs(place.position.x - 20.6) < 0.05 && place.area_type == 1);
    OK(navbake_world_locate(world, START, &place));
    FAILS(navbake_world_locate(world, (NavbakeVec3){90, 0, 5}, &place), OFF_MESH, "90");
    FAILS(navbake_world_nearest(world, NOWHERE, &place), BAD_ARGUMENT, "NaN");
    FAILS(navbake_world_nearest(NULL, START, &place), BAD_ARGUMENT, "`world` is null");
    FAILS(navbake_world_nearest(world, START, NULL), BAD_ARGUMENT, "`out` is null");
    OK(navbake_world_raycast(world, START, GOAL, &ray));
    CHECK(ray.is_blocked && fabs(ray.end.position.x - 8.6) < 0.05 && ray.wall_normal.x < -0.99);
}

// Negative if there is no path.
static double cost(NavbakeNavigator *navigator, const NavbakeWorld *world) {
    NavbakePath *path;
    NavbakePathView view = {.cost = -1};
    if (navbake_navigator_path(navigator, world, START, GOAL, &path) == NAVBAKE_STATUS_OK) {
        OK(navbake_path_view(path, &view));
    }
    navbake_path_free(path);
    return view.cost;
}

static void abilities_and_costs_count(NavbakeNavigator *navigator, const NavbakeWorld *world) {
    const double plain = cost(navigator, world);
    OK(navbake_navigator_set_area_cost(navigator, world, "mud", (NavbakeCost){5, 1}));
    OK(navbake_navigator_set_crossing_cost(navigator, world, "ground", "mud", 2));
    OK(navbake_navigator_set_link_cost(navigator, world, "jump", (NavbakeCost){10, 1}));
    const NavbakeCost nan = {NAN, 1};
    FAILS(navbake_navigator_set_area_cost(navigator, world, "mud", nan), BAD_ARGUMENT, "NaN");
    FAILS(navbake_navigator_set_link_cost(navigator, world, NULL, nan), BAD_ARGUMENT, "null");
    CHECK(plain > 19 && fabs(cost(navigator, world) - plain - 17) < 0.5);
    OK(navbake_navigator_set_blocking_cost(navigator, world, 30));
    CHECK(cost(navigator, world) < 0);
    OK(navbake_navigator_reset(navigator, world));
    OK(navbake_navigator_set_traverse_types(navigator, world, NULL, 0));
    CHECK(cost(navigator, world) < 0);
    OK(navbake_navigator_reset(navigator, world));

    bool is_reachable;
    NavbakePath *path;
    const char *names[] = {"fly"};
    FAILS(navbake_navigator_set_abilities(navigator, world, names, 1), BAD_ARGUMENT, "fly");
    OK(navbake_navigator_reachable(navigator, world, START, GOAL, &is_reachable));
    CHECK(is_reachable);
    OK(navbake_navigator_set_abilities(navigator, world, NULL, 0));
    OK(navbake_navigator_reachable(navigator, world, START, GOAL, &is_reachable));
    CHECK(!is_reachable);
    FAILS(navbake_navigator_path(navigator, world, START, GOAL, &path), NO_PATH, "needs jump");
    FAILS(navbake_navigator_path(navigator, world, START, NOWHERE, &path), BAD_ARGUMENT, "`to`");
    OK(navbake_navigator_reset(navigator, world));
}

static void blockers_close_and_cost(NavbakeNavigator *navigator, NavbakeWorld *world) {
    const double plain = cost(navigator, world);
    const NavbakeVec3 wall[] = {{4, 0, -1}, {4, 3, 10}, {4, 0, 10}, {4, 3, -1}};
    uint64_t blocker;
    OK(navbake_world_add_hull(world, wall, 4, NULL, &blocker));
    CHECK(cost(navigator, world) < 0);
    OK(navbake_world_remove_blocker(world, blocker));
    FAILS(navbake_world_remove_blocker(world, blocker), BAD_ARGUMENT, "no blocker");
    OK(navbake_world_add_box(world, wall[0], (NavbakeVec3){5, 3, 10}, &(NavbakeCost){7, 1},
                             &blocker));
    CHECK(fabs(cost(navigator, world) - plain - 7) < 0.5);
    OK(navbake_world_remove_blocker(world, blocker));
    FAILS(navbake_world_add_cylinder(world, START, NAN, 1, NULL, &blocker), BAD_ARGUMENT, "NaN");
    FAILS(navbake_world_add_hull(world, NULL, 0, NULL, &blocker), BAD_ARGUMENT, "one point");
    OK(navbake_world_add_cylinder(world, (NavbakeVec3){4, 0, 4}, 1, 2, NULL, &blocker));
    CHECK(cost(navigator, world) > plain + 0.05);
}

// A point that falls wherever there is no deck under it.
static void move(NavbakeVec3 *feet, NavbakeVec3 *velocity, double gravity, double seconds) {
    feet->x += velocity->x * seconds, feet->z += velocity->z * seconds;
    feet->y += (velocity->y - gravity * seconds / 2) * seconds;
    velocity->y -= gravity * seconds;
    if (feet->y < 0 && feet->y > -0.3 && (feet->x < 9 || feet->x > 12)) feet->y = velocity->y = 0;
}

static void a_body_makes_the_jump(const NavbakeWorld *world, const NavbakePath *path) {
    const double seconds = 1.0 / 60;
    NavbakeAgent agent;
    NavbakeFollower *follower;
    NavbakeBody body = {.feet = START};
    NavbakeVec3 velocity = {0, 0, 0};
    NavbakeStep step = {.action = NAVBAKE_ACTION_WALK};
    OK(navbake_world_agent(world, &agent));
    FAILS(navbake_follower_new(world, path, -1, &follower), BAD_ARGUMENT, "above 0");
    OK(navbake_follower_new(world, path, 0, &follower));
    FAILS(navbake_follower_step(follower, world, &body, NAN, &step), BAD_ARGUMENT, "above 0");
    int jumps = 0;
    while (step.action != NAVBAKE_ACTION_ARRIVED) {
        OK(navbake_follower_step(follower, world, &body, seconds, &step));
        if (step.action != NAVBAKE_ACTION_FLY) velocity.x = step.velocity.x;
        if (step.action != NAVBAKE_ACTION_FLY) velocity.z = step.velocity.z;
        if (step.action == NAVBAKE_ACTION_JUMP) velocity.y = step.velocity.y;
        jumps += step.action == NAVBAKE_ACTION_JUMP && step.link == 0;
        move(&body.feet, &velocity, agent.gravity, seconds);
    }
    CHECK(jumps == 1 && body.feet.y == 0 && fabs(body.feet.x - GOAL.x) < agent.radius);
    navbake_follower_free(follower);

    NavbakeStatus status;
    body.feet = START;
    OK(navbake_follower_new(world, path, 20, &follower));
    while (!(status = navbake_follower_step(follower, world, &body, seconds, &step))) continue;
    FAILS(status, SETBACK, "stuck");
    navbake_follower_free(follower);
}

// The first deck has a door across it, and a lift at its far side that leads to a third, 8 m up.
static NavbakeWorld *bake_with_movers(void) {
    static const char settings[] =
        "[[door]]\nobject = 'gate'\n[[lift]]\nobject = 'hoist'\nstops = [[0, 0, 0], [0, 8, 0]]";
    static const float gate[] = {4, 0, -1, 4, 3, -1, 4, 3, 10, 4, 0, 10};
    static const float hoist[] = {9, 0, 3, 9, 0, 6, 12, 0, 6, 12, 0, 3};
    static const double raised[16] = {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 12, 8, 0, 1};
    NavbakeMesh meshes[] = {deck(), deck(), deck(), deck()};
    meshes[1].transform = raised;
    meshes[2].positions = gate, meshes[2].name = "gate";
    meshes[3].positions = hoist, meshes[3].name = "hoist";
    NavbakeBaker *baker;
    NavbakeFile *file;
    NavbakeFileView view;
    NavbakeWorld *world;
    OK(navbake_baker_new(settings, &baker));
    for (size_t k = 0; k < 4; k++) OK(navbake_baker_add_mesh(baker, &meshes[k]));
    OK(navbake_baker_run(baker, 1, &file));
    OK(navbake_file_view(file, &view));
    OK(navbake_world_load(view.bytes, view.size, NULL, &world));
    navbake_file_free(file);
    navbake_baker_free(baker);
    return world;
}

// A body that stands at a lift's link asks where the lift is, and waits while that is away.
static void a_body_waits_for_the_lift(const NavbakeWorld *world, const NavbakePath *path) {
    NavbakePathView view;
    NavbakeFollower *follower;
    NavbakeStep step;
    const char *lift;
    bool is_contact;
    OK(navbake_path_view(path, &view));
    CHECK(view.link_count == 1 && !strcmp(view.links[0].kind, "lift"));
    OK(navbake_path_leg_is_contact(path, 0, 0, &is_contact));
    CHECK(!is_contact);
    FAILS(navbake_path_leg_is_contact(path, 1, 0, &is_contact), BAD_ARGUMENT, "link");
    NavbakeBody body = {.feet = view.points[0]};
    OK(navbake_follower_new(world, path, 0, &follower));
    OK(navbake_follower_lift(follower, &lift));
    CHECK(lift == NULL);
    for (int tick = 0; tick < 300; tick++) {
        OK(navbake_follower_locate_lift(follower, (NavbakeVec3){0, 8, 0}));
        OK(navbake_follower_step(follower, world, &body, 1.0 / 60, &step));
        body.feet.x += step.velocity.x / 60, body.feet.z += step.velocity.z / 60;
    }
    OK(navbake_follower_lift(follower, &lift));
    CHECK(!strcmp(lift, "hoist") && body.feet.x > 8 && body.feet.x < 9);
    FAILS(navbake_follower_locate_lift(follower, NOWHERE), BAD_ARGUMENT, "NaN");
    navbake_follower_free(follower);
}

static void doors_close_and_lifts_are_waited_for(void) {
    const NavbakeVec3 top = {18, 8, 4};
    NavbakeWorld *world = bake_with_movers();
    NavbakeNavigator *navigator;
    NavbakePath *path;
    OK(navbake_navigator_new(world, &navigator));
    FAILS(navbake_world_set_door(world, "hatch", true), BAD_ARGUMENT, "gate");
    OK(navbake_navigator_set_abilities(navigator, world, (const char *[]){"lift"}, 1));
    OK(navbake_world_set_door(world, "gate", true));
    FAILS(navbake_navigator_path(navigator, world, START, top, &path), NO_PATH, "door");
    OK(navbake_world_set_door(world, "gate", false));
    OK(navbake_navigator_path(navigator, world, START, top, &path));
    a_body_waits_for_the_lift(world, path);
    navbake_path_free(path);
    navbake_navigator_free(navigator);
    navbake_world_free(world);
}

int main(void) {
    CHECK(*navbake_last_error() == 0);
    NavbakeWorld *world = bake();
    NavbakeNavigator *navigator;
    OK(navbake_navigator_new(world, &navigator));
    places_are_found(world);
    abilities_and_costs_count(navigator, world);
    blockers_close_and_cost(navigator, world);

    NavbakePath *path;
    NavbakePathView view;
    OK(navbake_navigator_path(navigator, world, START, GOAL, &path));
    navbake_navigator_free(navigator);
    OK(navbake_path_view(path, &view));
    const NavbakeLink link = view.links[0];
    CHECK(view.link_count == 1 && !strcmp(link.kind, "jump") &&
          !strcmp(link.traverse_type, "leap"));
    CHECK(fabs(link.legs[link.leg_count - 1].end.x - view.points[link.point + 1].x) < 1e-6);
    a_body_makes_the_jump(world, path);
    navbake_path_free(path);
    navbake_world_free(world);
    doors_close_and_lifts_are_waited_for();
    navbake_world_free(NULL);
    navbake_baker_cancel(NULL);
    return 0;
}
