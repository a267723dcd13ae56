// Detour's tiles in one file, as RecastDemo saves them.
#pragma once
#include <DetourNavMesh.h>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <vector>

#include "program.h"

constexpr int TILE_SET_MAGIC = 'M' << 24 | 'S' << 16 | 'E' << 8 | 'T';
constexpr int TILE_SET_VERSION = 1;

struct TileSetHeader {
    int magic, version, tile_count;
    dtNavMeshParams grid;
};

struct TileHeader {
    dtTileRef ref;
    int size;
};

struct Tile {
    unsigned char* data = nullptr;
    int size = 0;
};

// `grid` gives the origin and the size of a tile. Empty tiles are left out.
inline void write_tile_set(const std::string& path, dtNavMeshParams grid, std::vector<Tile> tiles) {
    const auto is_empty = [](const Tile& tile) { return !tile.data; };
    tiles.erase(std::remove_if(tiles.begin(), tiles.end(), is_empty), tiles.end());
    if (tiles.empty()) fail("Recast found nowhere to walk");
    grid.maxTiles = tiles.size();
    for (const Tile& tile : tiles) {
        const auto* header = reinterpret_cast<const dtMeshHeader*>(tile.data);
        grid.maxPolys = std::max(grid.maxPolys, header->polyCount);
    }
    std::ofstream out(path, std::ios::binary);
    const auto put = [&](const void* data, size_t size) {
        out.write(static_cast<const char*>(data), size);
    };
    const auto bits = [](int count) { return int(std::ceil(std::log2(count))); };
    const TileSetHeader head{TILE_SET_MAGIC, TILE_SET_VERSION, grid.maxTiles, grid};
    put(&head, sizeof head);
    for (unsigned slot = 0; slot < tiles.size(); slot++) {
        // From its high bits down, a reference is a salt of 1, the tile and the polygon.
        const dtTileRef ref = (1u << bits(grid.maxTiles) | slot) << bits(grid.maxPolys);
        const TileHeader header{ref, tiles[slot].size};
        put(&header, sizeof header);
        put(tiles[slot].data, tiles[slot].size);
    }
    if (!out.flush()) fail("cannot write " + path);
}

inline void load_tile_set(const std::string& path, dtNavMesh& mesh) {
    const std::string bytes = read_file(path);
    size_t at = 0;
    const auto take = [&](size_t size) {
        if (size > bytes.size() - at) fail(path + " is cut short");
        at += size;
        return &bytes[at - size];
    };
    TileSetHeader head;
    std::memcpy(&head, take(sizeof head), sizeof head);
    if (head.magic != TILE_SET_MAGIC || head.version != TILE_SET_VERSION)
        fail(path + " is not a tile set");
    if (dtStatusFailed(mesh.init(&head.grid)))
        fail("Detour refused the grid: its references have 22 bits for tile and polygon");
    for (int index = 0; index < head.tile_count; index++) {
        TileHeader tile;
        std::memcpy(&tile, take(sizeof tile), sizeof tile);
        const char* source = take(tile.size);
        auto* data = static_cast<unsigned char*>(dtAlloc(tile.size, DT_ALLOC_PERM));
        std::memcpy(data, source, tile.size);
        if (!tile.ref ||
            dtStatusFailed(mesh.addTile(data, tile.size, DT_TILE_FREE_DATA, tile.ref, nullptr)))
            fail("Detour refused tile " + std::to_string(index));
    }
}
