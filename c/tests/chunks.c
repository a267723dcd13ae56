// Streams a row of decks, from a file and from bytes, and places a ferry at its end: chunks
// SCRATCH.nav

#include <math.h>

#include "check.h"

enum { DECKS = 6 };
static const NavbakeVec3 START = {1, 0, 4}, GOAL = {12 * DECKS - 5, 0, 4};

// A deck every 12 m, so that a jump leads from each to the next.
static NavbakeFile *bake(const char *settings, int decks) {
    NavbakeBaker *baker;
    NavbakeFile *file;
    OK(navbake_baker_new(settings, &baker));
    for (int k = 0; k < decks; k++) {
        const double moved[16] = {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 12.0 * k, 0, 0, 1};
        NavbakeMesh mesh = deck();
        mesh.transform = moved;
        OK(navbake_baker_add_mesh(baker, &mesh));
    }
    OK(navbake_baker_run(baker, 1, &file));
    navbake_baker_free(baker);
    return file;
}

// Loads a chunk from the file's bytes, or with none from the map's own file.
static void load(NavbakeWorld *world, const NavbakeMap *map, const uint8_t *bytes,
                 uint32_t number) {
    NavbakeChunk *chunk;
    NavbakeByteRange range;
    OK(navbake_map_chunk_bytes(map, number, &range));
    if (bytes) {
        FAILS(navbake_chunk_read(map, number, &chunk), BAD_ARGUMENT, "not opened from a file");
        FAILS(navbake_chunk_decode(map, number, bytes, range.size, &chunk), BAD_FILE, "damaged");
        OK(navbake_chunk_decode(map, number, bytes + range.offset, range.size, &chunk));
    } else {
        OK(navbake_chunk_read(map, number, &chunk));
    }
    OK(navbake_world_load_chunk(world, chunk));
    navbake_chunk_free(chunk);
}

static NavbakeWorld *stream(const NavbakeMap *map, const uint8_t *bytes) {
    NavbakeWorld *world;
    NavbakeNavigator *navigator;
    NavbakePath *path;
    OK(navbake_world_new(map, &world));
    OK(navbake_navigator_new(world, &navigator));
    FAILS(navbake_navigator_path(navigator, world, START, GOAL, &path), NOT_LOADED, "chunks");
    NavbakePathView route = {.link_count = 0};
    for (bool is_whole = false; !is_whole;) {
        NavbakePlan *plan;
        NavbakePlanView view;
        OK(navbake_navigator_plan(navigator, world, START, GOAL, &plan));
        OK(navbake_plan_view(plan, &view));
        if (view.path) OK(navbake_path_view(view.path, &route));
        is_whole = view.need_count == 0;
        if (!is_whole) load(world, map, bytes, view.needs[0]);
        navbake_plan_free(plan);
    }
    CHECK(route.link_count == DECKS - 1);
    navbake_navigator_free(navigator);
    return world;
}

static void chunks_are_found_and_dropped(NavbakeWorld *world, uint32_t count) {
    uint32_t near[1];
    size_t found;
    NavbakeChunkState state;
    NavbakeLocation place;
    OK(navbake_world_chunks_near(world, START, 1000, near, 1, &found));
    CHECK(found == count);
    FAILS(navbake_world_chunks_near(world, START, NAN, near, 1, &found), BAD_ARGUMENT, "radius");
    FAILS(navbake_world_chunks_near(world, START, 1, NULL, 1, &found), BAD_ARGUMENT, "null");
    OK(navbake_world_chunks_near(world, START, 1, near, 1, &found));
    OK(navbake_world_drop_chunk(world, near[0]));
    OK(navbake_world_chunk(world, near[0], &state));
    CHECK(found == 1 && !state.is_loaded && state.low.x <= START.x && START.x <= state.high.x);
    FAILS(navbake_world_locate(world, START, &place), OFF_MESH, "no open ground");
    FAILS(navbake_world_chunk(world, count, &state), BAD_ARGUMENT, "no chunk");
}

static void a_ferry_docks_and_leaves(NavbakeWorld *world) {
    const NavbakeVec3 quay = {12 * DECKS - 3, 0, 0}, aboard = {12 * DECKS + 2, 0, 4};
    NavbakeFile *file = bake(NULL, 1);
    NavbakeFileView view;
    NavbakeMap *ferry;
    NavbakeRay ray;
    uint64_t part;
    OK(navbake_file_view(file, &view));
    OK(navbake_map_load(view.bytes, view.size, NULL, &ferry));
    OK(navbake_world_add_part(world, ferry, quay, 0, &part));
    navbake_map_free(ferry);
    navbake_file_free(file);
    OK(navbake_world_raycast(world, GOAL, aboard, &ray));
    CHECK(!ray.is_blocked);
    OK(navbake_world_move_part(world, part, (NavbakeVec3){quay.x + 1, 0, 0}, 0));
    OK(navbake_world_raycast(world, GOAL, aboard, &ray));
    CHECK(ray.is_blocked);
    OK(navbake_world_set_join_gap(world, 2));
    OK(navbake_world_raycast(world, GOAL, aboard, &ray));
    CHECK(!ray.is_blocked);
    OK(navbake_world_remove_part(world, part));
    FAILS(navbake_world_move_part(world, part, quay, 0), BAD_ARGUMENT, "no part");
}

int main(int count, char **words) {
    CHECK(count == 2);
    NavbakeFile *file = bake("[grid]\nchunk_size = 25.6", DECKS);
    NavbakeFileView view;
    NavbakeMap *map;
    uint64_t head_size;
    uint32_t chunks;
    OK(navbake_file_view(file, &view));
    OK(navbake_map_head_size(view.bytes, NAVBAKE_OPENING_SIZE, &head_size));
    FAILS(navbake_map_from_head(view.bytes, head_size - 1, NULL, &map), BAD_FILE, "cut short");
    OK(navbake_map_from_head(view.bytes, head_size, NULL, &map));
    OK(navbake_map_chunk_count(map, &chunks));
    CHECK(chunks == 3);
    navbake_world_free(stream(map, view.bytes));
    navbake_map_free(map);

    FAILS(navbake_map_open(words[1], NULL, &map), BAD_FILE, "cannot read");
    FILE *saved = fopen(words[1], "wb");
    if (!saved) return 1;
    CHECK(fwrite(view.bytes, 1, view.size, saved) == view.size);
    CHECK(fclose(saved) == 0);
    navbake_file_free(file);
    OK(navbake_map_open(words[1], NULL, &map));
    NavbakeWorld *world = stream(map, NULL);
    navbake_map_free(map);
    chunks_are_found_and_dropped(world, chunks);
    a_ferry_docks_and_leaves(world);
    navbake_world_free(world);
    return 0;
}
