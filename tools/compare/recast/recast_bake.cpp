// Bakes a level with Recast, tiled and on every core, and writes a Detour tile set.
#include <DetourNavMeshBuilder.h>
#include <Recast.h>

#include <atomic>
#include <map>
#include <memory>
#include <thread>

#include "mesh.h"
#include "tile_set.h"

constexpr char USAGE[] =
    "usage: recast-bake LEVEL.obj -o OUT.bin --partition watershed|monotone --radius M --height M "
    "--step-height M --max-slope DEGREES --cell-size M --cell-height M";
// As navbake's tiles.
constexpr int TILE_CELLS = 128;
// Keeps 1.8 / 0.1 from being rounded up to 19 cells.
constexpr double ROUNDING_CELLS = 1e-4;

// No flag has a default, so that the caller alone says what both bakers are given.
class Flags {
public:
    Flags(int count, char** words) {
        for (int k = 0; k + 1 < count; k += 2) values[words[k]] = words[k + 1];
    }
    const std::string& text(const std::string& name) const {
        if (!values.count(name)) fail(name + " is missing\n" + USAGE);
        return values.at(name);
    }
    float positive(const std::string& name) const {
        char* end = nullptr;
        const float value = std::strtof(text(name).c_str(), &end);
        if (*end || !(value > 0)) fail(name + " takes a positive number");
        return value;
    }

private:
    std::map<std::string, std::string> values;
};

struct Job {
    Mesh mesh;
    float radius_m = 0, height_m = 0, step_m = 0;
    bool monotone = false;
    rcConfig config{};
    int columns = 0, rows = 0;
    std::vector<std::vector<int>> corners_by_tile;
};

// What navbake has no setting for is as in RecastDemo, but every island is kept.
rcConfig configure(const Job& job, const Flags& flags) {
    rcConfig c{};
    c.cs = flags.positive("--cell-size");
    c.ch = flags.positive("--cell-height");
    c.walkableSlopeAngle = flags.positive("--max-slope");
    c.walkableHeight = std::ceil(job.height_m / c.ch - ROUNDING_CELLS);
    c.walkableClimb = std::floor(job.step_m / c.ch + ROUNDING_CELLS);
    c.walkableRadius = std::ceil(job.radius_m / c.cs - ROUNDING_CELLS);
    c.maxEdgeLen = 12 / c.cs;
    c.maxSimplificationError = 1.3f;
    c.minRegionArea = 0;
    c.mergeRegionArea = 400;
    c.maxVertsPerPoly = 6;
    c.tileSize = TILE_CELLS;
    c.borderSize = c.walkableRadius + 3;
    c.width = c.height = c.tileSize + 2 * c.borderSize;
    c.detailSampleDist = 6 * c.cs;
    c.detailSampleMaxError = c.ch;
    rcCalcBounds(job.mesh.xyz.data(), job.mesh.vertex_count(), c.bmin, c.bmax);
    c.bmax[1] += job.height_m;
    // Recast would flatten what is higher, and say nothing.
    if (c.bmax[1] - c.bmin[1] > RC_SPAN_MAX_HEIGHT * c.ch) fail("the level is too tall for Recast");
    return c;
}

// Gives each tile the triangles whose boxes reach it or its border.
void sort_into_tiles(Job& job) {
    const rcConfig& c = job.config;
    const double side_m = c.tileSize * c.cs, border_m = c.borderSize * c.cs;
    job.columns = std::max(1.0, std::ceil((c.bmax[0] - c.bmin[0]) / side_m));
    job.rows = std::max(1.0, std::ceil((c.bmax[2] - c.bmin[2]) / side_m));
    job.corners_by_tile.resize(size_t(job.columns) * job.rows);
    for (size_t first = 0; first < job.mesh.corners.size(); first += 3) {
        const int* corners = &job.mesh.corners[first];
        const auto slots = [&](int axis, int count) {
            const auto at = [&](int k) {
                return job.mesh.xyz[3 * corners[k] + axis] - c.bmin[axis];
            };
            const auto slot = [&](double m) { return std::clamp(int(m / side_m), 0, count - 1); };
            const auto [low, high] = std::minmax({at(0), at(1), at(2)});
            return std::pair{slot(low - border_m), slot(high + border_m)};
        };
        const auto [west, east] = slots(0, job.columns);
        const auto [north, south] = slots(2, job.rows);
        for (int row = north; row <= south; row++) {
            for (int column = west; column <= east; column++) {
                auto& list = job.corners_by_tile[row * job.columns + column];
                list.insert(list.end(), corners, corners + 3);
            }
        }
    }
}

Job plan(const std::string& level, const Flags& flags) {
    const std::string& partition = flags.text("--partition");
    if (partition != "watershed" && partition != "monotone") fail(USAGE);
    Job job;
    job.monotone = partition == "monotone";
    job.radius_m = flags.positive("--radius");
    job.height_m = flags.positive("--height");
    job.step_m = flags.positive("--step-height");
    job.mesh = read_obj(level);
    job.config = configure(job, flags);
    sort_into_tiles(job);
    return job;
}

// A bake that lost a tile would look fast and small, so it gives no figures at all.
void require(bool done, const char* step) {
    if (!done) fail(std::string("Recast could not build a tile's ") + step);
}

template <typename Part>
auto owned(Part* part, void (*release)(Part*)) {
    return std::unique_ptr<Part, void (*)(Part*)>(part, release);
}

auto find_floors(rcContext* log, const rcConfig& c, const Mesh& mesh,
                 const std::vector<int>& corners) {
    const int vertices = mesh.vertex_count(), count = corners.size() / 3;
    std::vector<unsigned char> areas(count);
    const auto solid = owned(rcAllocHeightfield(), rcFreeHeightField);
    require(rcCreateHeightfield(log, *solid, c.width, c.height, c.bmin, c.bmax, c.cs, c.ch),
            "heightfield");
    rcMarkWalkableTriangles(log, c.walkableSlopeAngle, mesh.xyz.data(), vertices, corners.data(),
                            count, areas.data());
    require(rcRasterizeTriangles(log, mesh.xyz.data(), vertices, corners.data(), areas.data(),
                                 count, *solid, c.walkableClimb),
            "spans");
    rcFilterLowHangingWalkableObstacles(log, c.walkableClimb, *solid);
    rcFilterLedgeSpans(log, c.walkableHeight, c.walkableClimb, *solid);
    rcFilterWalkableLowHeightSpans(log, c.walkableHeight, *solid);
    auto floors = owned(rcAllocCompactHeightfield(), rcFreeCompactHeightfield);
    require(rcBuildCompactHeightfield(log, c.walkableHeight, c.walkableClimb, *solid, *floors),
            "compact heightfield");
    require(rcErodeWalkableArea(log, c.walkableRadius, *floors), "eroded area");
    return floors;
}

bool find_regions(rcContext* log, const rcConfig& c, bool monotone, rcCompactHeightfield& floors) {
    if (monotone)
        return rcBuildRegionsMonotone(log, floors, c.borderSize, c.minRegionArea,
                                      c.mergeRegionArea);
    return rcBuildDistanceField(log, floors) &&
           rcBuildRegions(log, floors, c.borderSize, c.minRegionArea, c.mergeRegionArea);
}

Tile pack(const Job& job, int index, rcPolyMesh& polys, const rcPolyMeshDetail& detail) {
    // Detour's default filter passes only polygons that have a flag.
    std::fill_n(polys.flags, polys.npolys, 1);
    dtNavMeshCreateParams p{};
    p.verts = polys.verts, p.vertCount = polys.nverts;
    p.polys = polys.polys, p.polyCount = polys.npolys, p.nvp = polys.nvp;
    p.polyAreas = polys.areas, p.polyFlags = polys.flags;
    p.detailMeshes = detail.meshes;
    p.detailVerts = detail.verts, p.detailVertsCount = detail.nverts;
    p.detailTris = detail.tris, p.detailTriCount = detail.ntris;
    p.walkableHeight = job.height_m, p.walkableRadius = job.radius_m, p.walkableClimb = job.step_m;
    p.tileX = index % job.columns, p.tileY = index / job.columns;
    rcVcopy(p.bmin, polys.bmin), rcVcopy(p.bmax, polys.bmax);
    p.cs = job.config.cs, p.ch = job.config.ch, p.buildBvTree = true;
    Tile tile;
    require(dtCreateNavMeshData(&p, &tile.data, &tile.size), "data for Detour");
    return tile;
}

Tile bake_tile(const Job& job, int index) {
    if (job.corners_by_tile[index].empty()) return {};
    rcContext log(false);
    rcConfig c = job.config;
    for (auto [axis, slot] : {std::pair{0, index % job.columns}, {2, index / job.columns}}) {
        c.bmin[axis] += (slot * c.tileSize - c.borderSize) * c.cs;
        c.bmax[axis] = c.bmin[axis] + c.width * c.cs;
    }
    const auto floors = find_floors(&log, c, job.mesh, job.corners_by_tile[index]);
    require(find_regions(&log, c, job.monotone, *floors), "regions");
    const auto contours = owned(rcAllocContourSet(), rcFreeContourSet);
    require(rcBuildContours(&log, *floors, c.maxSimplificationError, c.maxEdgeLen, *contours),
            "contours");
    if (contours->nconts == 0) return {};
    const auto polys = owned(rcAllocPolyMesh(), rcFreePolyMesh);
    require(rcBuildPolyMesh(&log, *contours, c.maxVertsPerPoly, *polys), "polygons");
    const auto detail = owned(rcAllocPolyMeshDetail(), rcFreePolyMeshDetail);
    require(rcBuildPolyMeshDetail(&log, *polys, *floors, c.detailSampleDist, c.detailSampleMaxError,
                                  *detail),
            "height detail");
    return polys->npolys > 0 ? pack(job, index, *polys, *detail) : Tile{};
}

std::vector<Tile> bake_tiles(const Job& job) {
    std::vector<Tile> tiles(job.corners_by_tile.size());
    std::atomic<size_t> next = 0;
    std::vector<std::thread> workers(std::max(1u, std::thread::hardware_concurrency()));
    for (auto& worker : workers) {
        worker = std::thread([&] {
            for (size_t index; (index = next++) < tiles.size();)
                tiles[index] = bake_tile(job, index);
        });
    }
    for (auto& worker : workers) worker.join();
    return tiles;
}

int main(int argc, char** argv) {
    if (argc < 2) fail(USAGE);
    const Flags flags(argc - 2, argv + 2);
    const std::string& output = flags.text("-o");
    const Job job = plan(argv[1], flags);
    dtNavMeshParams grid{};
    rcVcopy(grid.orig, job.config.bmin);
    grid.tileWidth = grid.tileHeight = job.config.tileSize * job.config.cs;
    write_tile_set(output, grid, bake_tiles(job));
}
