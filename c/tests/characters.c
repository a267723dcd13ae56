// The queries for characters, on two decks with a gap between them that no jump spans.

#include <dirent.h>
#include <math.h>

#include "check.h"

#define REASON(code) CHECK(navbake_last_reason() == NAVBAKE_REASON_##code)
#define NEAR(actual, expected) CHECK(fabs((actual) - (expected)) < 0.1)

static const NavbakeVec3 WEST = {2, 0, 4.5}, MIDDLE = {7, 0, 4.5}, EAST = {32, 0, 4.5};

static int thread_count(void) {
    DIR *tasks = opendir("/proc/self/task");
    int count = 0;
    for (const struct dirent *entry; (entry = readdir(tasks));) count += entry->d_name[0] != '.';
    closedir(tasks);
    return count;
}

static NavbakeWorld *two_decks(void) {
    const double far[16] = {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 30, 0, 0, 1};
    NavbakeMesh first = deck(), last = deck();
    last.transform = far;
    NavbakeBaker *baker;
    NavbakeFile *file;
    NavbakeFileView bytes;
    NavbakeWorld *world;
    OK(navbake_baker_new(NULL, &baker));
    OK(navbake_baker_add_mesh(baker, &first));
    OK(navbake_baker_add_mesh(baker, &last));
    OK(navbake_baker_run(baker, 1, &file));
    OK(navbake_file_view(file, &bytes));
    const int threads = thread_count();
    OK(navbake_world_load(bytes.bytes, bytes.size, NULL, &world));
    CHECK(thread_count() <= threads);
    navbake_file_free(file);
    navbake_baker_free(baker);
    return world;
}

// Frees the path.
static double cost_of(NavbakePath *path) {
    NavbakePathView view;
    OK(navbake_path_view(path, &view));
    navbake_path_free(path);
    return view.cost;
}

static void look_around(NavbakeNavigator *navigator, const NavbakeWorld *world) {
    NavbakeLocation place;
    NavbakeRay ray;
    NavbakeWall wall;
    NavbakeSegment walls[1];
    size_t count;
    double height;
    OK(navbake_navigator_slide(navigator, world, WEST, (NavbakeVec3){-5, 0, 6}, &place));
    NEAR(place.position.x, 0.4);
    NEAR(place.position.z, 6);
    OK(navbake_navigator_raycast(navigator, world, WEST, EAST, &ray));
    CHECK(ray.is_blocked);
    OK(navbake_navigator_nearest_wall(navigator, world, WEST, 5, &wall));
    NEAR(wall.distance, 1.6);
    OK(navbake_navigator_nearest_wall(navigator, world, WEST, 1, &wall));
    CHECK(isinf(wall.distance));
    OK(navbake_navigator_walls(navigator, world, WEST, 20, walls, 1, &count));
    CHECK(count >= 4);
    FAILS(navbake_navigator_walls(navigator, world, WEST, -1, walls, 1, &count), BAD_ARGUMENT,
          "radius");
    OK(navbake_navigator_random_point(navigator, world, WEST, 100, 7, &place));
    CHECK(place.position.x < 9);
    OK(navbake_world_random_point(world, 7, &place));
    OK(navbake_world_ground_height(world, place.position, &height));
    NEAR(height, 0);
}

static void search(NavbakeNavigator *navigator, const NavbakeWorld *world) {
    NavbakePath *path, *mended;
    NavbakeReason shortfall;
    FAILS(navbake_navigator_path(navigator, world, WEST, EAST, &path), NO_PATH, "reached");
    REASON(UNREACHABLE);
    FAILS(navbake_navigator_path(navigator, world, WEST, (NavbakeVec3){20, 0, 0}, &path), OFF_MESH,
          "goal");
    REASON(GOAL_OFF_MESH);
    OK(navbake_navigator_partial_path(navigator, world, WEST, EAST, &path));
    OK(navbake_path_shortfall(path, &shortfall));
    CHECK(shortfall == NAVBAKE_REASON_UNREACHABLE);
    NEAR(cost_of(path), 6.6);

    size_t index;
    const NavbakeVec3 goals[] = {EAST, MIDDLE};
    OK(navbake_navigator_nearest_goal(navigator, world, WEST, goals, 2, &index, &path));
    CHECK(index == 1);
    OK(navbake_navigator_mend(navigator, world, path, WEST, (NavbakeVec3){7.1, 0, 4.5}, &mended));
    CHECK(cost_of(mended) > cost_of(path));

    NavbakeSearch *sliced;
    uint64_t effort;
    OK(navbake_search_new(&sliced));
    OK(navbake_search_start(sliced, WEST, EAST, true));
    for (path = NULL; !path;) OK(navbake_navigator_advance(navigator, world, sliced, 1, &path));
    OK(navbake_search_effort(sliced, &effort));
    CHECK(effort > 0);
    NEAR(cost_of(path), 6.6);
    navbake_search_free(sliced);
}

static void use_a_field(NavbakeNavigator *navigator, const NavbakeWorld *world) {
    NavbakeField *field;
    NavbakePath *path;
    size_t count;
    double cost;
    bool is_current;
    OK(navbake_field_new(&field));
    OK(navbake_navigator_costs_to(navigator, world, WEST, 50, field));
    OK(navbake_navigator_path_in(navigator, world, field, MIDDLE, &path));
    NEAR(cost_of(path), 5);
    OK(navbake_navigator_costs_from(navigator, world, MIDDLE, 50, field));
    OK(navbake_field_cost(field, world, WEST, &cost));
    NEAR(cost, 5);
    OK(navbake_field_cost(field, world, EAST, &cost));
    OK(navbake_field_places(field, world, NULL, 0, &count));
    OK(navbake_field_is_current(field, world, &is_current));
    CHECK(isinf(cost) && count > 0 && is_current);
    navbake_field_free(field);
}

static void cross_with_a_crowd(const NavbakeWorld *world) {
    NavbakeCrowd *crowd;
    NavbakeCrowdSettings settings;
    NavbakeCrowdAgent agent;
    NavbakePath *path;
    uint64_t squad, id;
    OK(navbake_crowd_new(&crowd));
    OK(navbake_crowd_add_squad(crowd, 0, world, NULL, &squad));
    OK(navbake_world_crowd_settings(world, &settings));
    OK(navbake_crowd_add(crowd, &world, 1, squad, MIDDLE, &settings, &id));
    OK(navbake_crowd_set_goal(crowd, id, EAST));
    FAILS(navbake_crowd_step(crowd, NULL, 0, 0.1), BAD_ARGUMENT, "world 0");
    settings.is_moved_by_game = true;
    OK(navbake_crowd_set_settings(crowd, id, &settings));
    OK(navbake_crowd_step(crowd, &world, 1, 0.1));
    OK(navbake_crowd_agent(crowd, id, &agent));
    CHECK(agent.state == NAVBAKE_CROWD_STATE_ON_LINK && agent.link == 0);
    OK(navbake_crowd_path(crowd, id, &path));
    NEAR(cost_of(path), 5);
    OK(navbake_crowd_place(crowd, &world, 1, id, EAST, (NavbakeVec3){0, 0, 0}));
    OK(navbake_crowd_finish_link(crowd, &world, 1, id));
    OK(navbake_crowd_step(crowd, &world, 1, 0.1));
    OK(navbake_crowd_agent(crowd, id, &agent));
    CHECK(agent.state == NAVBAKE_CROWD_STATE_ARRIVED);
    OK(navbake_crowd_remove(crowd, id));
    FAILS(navbake_crowd_stop(crowd, id), BAD_ARGUMENT, "no such agent");
    navbake_crowd_free(crowd);
}

static void add_a_link(NavbakeNavigator *navigator, NavbakeWorld *world) {
    NavbakeLinkId rope, taken;
    NavbakeWorldLink near;
    NavbakePath *path, *none;
    size_t count;
    bool is_open, stays_open;
    OK(navbake_world_add_link(world, "rope", MIDDLE, EAST, 1, &rope));
    cross_with_a_crowd(world);
    OK(navbake_navigator_path(navigator, world, WEST, EAST, &path));
    OK(navbake_world_link_id(world, path, 0, &taken));
    CHECK(memcmp(&rope, &taken, sizeof rope) == 0);
    OK(navbake_world_switch_link(world, rope, false));
    OK(navbake_world_links_near(world, WEST, 6, "rope", &near, 1, &count));
    OK(navbake_navigator_is_open(navigator, world, path, 0, &is_open));
    OK(navbake_world_path_stays_open(world, path, 0, &stays_open));
    CHECK(count == 1 && !near.is_on && !is_open && !stays_open);
    FAILS(navbake_navigator_path(navigator, world, WEST, EAST, &none), NO_PATH, "closed");
    REASON(BLOCKED);
    OK(navbake_world_remove_link(world, rope));
    FAILS(navbake_world_switch_link(world, rope, true), BAD_ARGUMENT, "no such link");
    NEAR(cost_of(path), 10);
}

int main(void) {
    CHECK(navbake_version() == (NAVBAKE_VERSION_MAJOR << 16 | NAVBAKE_VERSION_MINOR));
    NavbakeWorld *world = two_decks();
    NavbakeNavigator *navigator;
    OK(navbake_navigator_new(world, &navigator));
    look_around(navigator, world);
    search(navigator, world);
    use_a_field(navigator, world);
    add_a_link(navigator, world);
    navbake_navigator_free(navigator);
    navbake_world_free(world);
    return 0;
}
