// Loads a tile set into Detour and answers path queries. Reads `x y z x y z` lines, and prints
// `found length links` for each. Polygons with any of the excluded flags are not entered.
#include <DetourCommon.h>
#include <DetourNavMeshQuery.h>

#include "tile_set.h"

constexpr int MOST_NODES = 65535;
constexpr int MOST_STEPS = 8192;
// How far from a point its polygon may be, in the tile set's units.
constexpr float REACH[3] = {1, 1, 1};

struct Answer {
    bool found = false;
    double length = 0;
    int links = 0;
};

Answer find_path(const dtNavMeshQuery& query, const dtQueryFilter& filter, const float* start,
                 const float* end) {
    static dtPolyRef corridor[MOST_STEPS];
    static float points[3 * MOST_STEPS];
    static unsigned char marks[MOST_STEPS];
    dtPolyRef from = 0, to = 0;
    int steps = 0, count = 0;
    query.findNearestPoly(start, REACH, &filter, &from, nullptr);
    query.findNearestPoly(end, REACH, &filter, &to, nullptr);
    if (from && to) query.findPath(from, to, start, end, &filter, corridor, &steps, MOST_STEPS);
    // Where there is no route, Detour gives one to the nearest polygon that it reached.
    if (steps == 0 || corridor[steps - 1] != to) return {};
    query.findStraightPath(start, end, corridor, steps, points, marks, nullptr, &count, MOST_STEPS);
    Answer answer{true};
    for (int k = 0; k < count; k++) {
        if (k > 0) answer.length += dtVdist(&points[3 * k - 3], &points[3 * k]);
        if (marks[k] & DT_STRAIGHTPATH_OFFMESH_CONNECTION) answer.links++;
    }
    return answer;
}

int main(int argc, char** argv) {
    if (argc != 2 && argc != 3) fail("usage: detour-path TILESET.bin [EXCLUDED_FLAGS] < QUERIES");
    dtQueryFilter filter;
    if (argc == 3) filter.setExcludeFlags(static_cast<unsigned short>(std::atoi(argv[2])));
    dtNavMesh mesh;
    load_tile_set(argv[1], mesh);
    dtNavMeshQuery query;
    if (dtStatusFailed(query.init(&mesh, MOST_NODES))) fail("Detour cannot set up a query");
    for (float a[3], b[3];;) {
        const int numbers = std::scanf("%f %f %f %f %f %f", a, a + 1, a + 2, b, b + 1, b + 2);
        if (numbers == EOF) return 0;
        if (numbers != 6) fail("a query is six numbers");
        const Answer answer = find_path(query, filter, a, b);
        std::printf("%d %.3f %d\n", answer.found, answer.length, answer.links);
    }
}
