// Reads the plain OBJ files that navbake-compare writes: `v X Y Z` and `f A B C`, nothing else.
#pragma once
#include <algorithm>
#include <charconv>
#include <string_view>
#include <vector>

#include "program.h"

struct Mesh {
    std::vector<float> xyz;
    std::vector<int> corners;
    int vertex_count() const { return xyz.size() / 3; }
};

// Uses from_chars, so that slow parsing does not count against Recast.
template <typename Number>
bool append_three(std::string_view text, std::vector<Number>& numbers) {
    const char *at = text.data(), *end = at + text.size();
    for (int k = 0; k < 3; k++) {
        if (at == end || *at != ' ') return false;
        const auto [next, error] = std::from_chars(at + 1, end, numbers.emplace_back());
        if (error != std::errc()) return false;
        at = next;
    }
    return at == end;
}

inline Mesh read_obj(const std::string& path) {
    const std::string bytes = read_file(path);
    Mesh mesh;
    for (std::string_view rest = bytes; !rest.empty();) {
        const std::string_view line = rest.substr(0, rest.find('\n'));
        rest.remove_prefix(std::min(line.size() + 1, rest.size()));
        if (line.empty()) continue;
        if (line[0] == 'v' && append_three(line.substr(1), mesh.xyz)) continue;
        if (line[0] == 'f' && append_three(line.substr(1), mesh.corners)) continue;
        fail(path + " has a line that is no plain vertex or triangle: " + std::string(line));
    }
    if (mesh.corners.empty()) fail("no faces in " + path);
    for (int& corner : mesh.corners) {
        if (corner < 1 || corner > mesh.vertex_count()) fail("a face has no vertex in " + path);
        corner--;
    }
    return mesh;
}
