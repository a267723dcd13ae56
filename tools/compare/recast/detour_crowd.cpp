// Plays a dtCrowd on a tile set. Reads a file of `x y z x y z` lines, each an agent's start and
// goal. For each step it writes to another file the seconds that it took, as a double, and then
// each agent's position, as three floats. The settings are those that Recast's demo starts with.
#include <DetourCrowd.h>

#include <chrono>

#include "tile_set.h"

// The demo's "high" quality of avoidance.
constexpr int AVOIDANCE = 3;

dtCrowdAgentParams parameters(float radius, float height, float speed) {
    dtCrowdAgentParams agent{};
    agent.radius = radius;
    agent.height = height;
    agent.maxSpeed = speed;
    agent.maxAcceleration = 10 * speed;
    agent.collisionQueryRange = 12 * radius;
    agent.pathOptimizationRange = 30 * radius;
    agent.separationWeight = 2;
    agent.updateFlags = DT_CROWD_ANTICIPATE_TURNS | DT_CROWD_OPTIMIZE_VIS | DT_CROWD_OPTIMIZE_TOPO |
                        DT_CROWD_OBSTACLE_AVOIDANCE;
    agent.obstacleAvoidanceType = AVOIDANCE;
    return agent;
}

void set_avoidance(dtCrowd& crowd) {
    dtObstacleAvoidanceParams avoidance = *crowd.getObstacleAvoidanceParams(0);
    avoidance.velBias = 0.5F;
    avoidance.adaptiveDivs = 7;
    avoidance.adaptiveRings = 3;
    avoidance.adaptiveDepth = 3;
    crowd.setObstacleAvoidanceParams(AVOIDANCE, &avoidance);
}

void send(dtCrowd& crowd, const float* trip, const dtCrowdAgentParams& agent) {
    const int index = crowd.addAgent(trip, &agent);
    dtPolyRef polygon = 0;
    float goal[3];
    crowd.getNavMeshQuery()->findNearestPoly(trip + 3, crowd.getQueryExtents(), crowd.getFilter(0),
                                             &polygon, goal);
    if (index < 0 || !crowd.requestMoveTarget(index, polygon, goal)) fail("a trip is off the mesh");
}

int main(int argc, char** argv) {
    if (argc != 9)
        fail("usage: detour-crowd TILESET.bin TRIPS TRACKS STEPS SECONDS RADIUS HEIGHT SPEED");
    const auto number = [&](int index) { return static_cast<float>(std::atof(argv[index])); };
    dtNavMesh mesh;
    load_tile_set(argv[1], mesh);
    std::vector<float> trips;
    std::ifstream in(argv[2]);
    for (float value = 0; in >> value;) trips.push_back(value);
    const int count = static_cast<int>(trips.size() / 6);

    dtCrowd crowd;
    if (!crowd.init(count, number(6), &mesh)) fail("Detour cannot set up a crowd");
    set_avoidance(crowd);
    for (int k = 0; k < count; k++)
        send(crowd, &trips[6 * k], parameters(number(6), number(7), number(8)));

    std::ofstream out(argv[3], std::ios::binary);
    for (int step = 0; step < std::atoi(argv[4]); step++) {
        const auto began = std::chrono::steady_clock::now();
        crowd.update(number(5), nullptr);
        const double seconds =
            std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count();
        out.write(reinterpret_cast<const char*>(&seconds), sizeof seconds);
        for (int k = 0; k < count; k++)
            out.write(reinterpret_cast<const char*>(crowd.getAgent(k)->npos), 3 * sizeof(float));
    }
    if (!out.flush()) fail(std::string("cannot write ") + argv[3]);
}
