// Prints the surface that Detour walks on, with its height detail, in the shape of navbake's JSON
// export. Each polygon has only its `surface`.
#include "tile_set.h"

void print_surface(const dtMeshTile& tile, int index) {
    const dtPoly& polygon = tile.polys[index];
    const dtPolyDetail& detail = tile.detailMeshes[index];
    for (int triangle = 0; triangle < detail.triCount; triangle++) {
        std::printf(triangle ? ",[" : "[");
        for (int k = 0; k < 3; k++) {
            // The polygon's own corners are numbered first, and the detail's after them.
            const int corner = tile.detailTris[4 * (detail.triBase + triangle) + k];
            const int extra = corner - polygon.vertCount;
            const float* at = extra < 0 ? &tile.verts[3 * polygon.verts[corner]]
                                        : &tile.detailVerts[3 * (detail.vertBase + extra)];
            std::printf("%s[%.9g,%.9g,%.9g]", k ? "," : "", at[0], at[1], at[2]);
        }
        std::printf("]");
    }
}

void print_polygons(const dtNavMesh& mesh) {
    const char* separator = "";
    for (int slot = 0; slot < mesh.getMaxTiles(); slot++) {
        const dtMeshTile& tile = *mesh.getTile(slot);
        for (int index = 0; tile.header && index < tile.header->detailMeshCount; index++) {
            std::printf("%s{\"surface\":[", separator);
            print_surface(tile, index);
            std::printf("]}");
            separator = ",\n";
        }
    }
}

int main(int argc, char** argv) {
    if (argc != 2) fail("usage: detour-surface TILESET.bin");
    dtNavMesh mesh;
    load_tile_set(argv[1], mesh);
    std::printf("{\"layers\":[{\"polygons\":[");
    print_polygons(mesh);
    std::printf("]}]}\n");
}
