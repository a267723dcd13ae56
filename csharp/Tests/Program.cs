// Tests the packed wrapper. Its arguments are the `navbake` command and some nav files.

using System;
using System.Diagnostics;
using System.IO;
using System.Linq;
using System.Text.Json;
using Navbake;

foreach (var file in args[1..])
{
    PathsAgreeWithTheCommand(args[0], file);
}
QueriesHeedABlockerAndAProfile();
ACrowdJumpsTheGapAndMakesNoGarbage();
AFollowerMakesNoGarbage();
BadInputThrows();
Console.WriteLine("the C# wrapper passes");

static void Require(bool holds, string what)
{
    if (!holds)
    {
        throw new InvalidOperationException($"it does not hold that {what}");
    }
}

static bool IsNear(double actual, double expected, double tolerance = 0.02) => Math.Abs(actual - expected) <= tolerance;

static void Throws<T>(Action call, string words) where T : Exception
{
    try
    {
        call();
    }
    catch (T error) when (error.Message.Contains(words))
    {
        return;
    }
    Require(false, $"{typeof(T).Name} says {words}");
}

// A floor from 0 to 20 with no margin, and another beyond a gap of 2 m. The indices are those of a quad that faces up in Unity.
static World Yard()
{
    using var baker = new Baker("[[agent]]\nledge_margin = 0\n[[door]]\nobject = 'tür'");
    var (corners, indices) = (new float[] { 0, 0, 0, 0, 0, 20, 20, 0, 20, 20, 0, 0 }, new[] { 0, 1, 2, 0, 2, 3 });
    baker.AddMesh(corners, indices);
    baker.AddMesh(corners, indices, transform: new double[] { 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 22, 0, 0, 1 });
    baker.AddMesh(new float[] { 40, 0, 0, 40, 3, 0, 40.2f, 3, 2 }, indices.AsSpan(0, 3), name: "tür");
    var file = baker.Bake(out var warnings);
    Require(warnings == "", "the yard bakes with no warning");
    return new World(file);
}

static void PathsAgreeWithTheCommand(string navbake, string file)
{
    using var world = new World(File.ReadAllBytes(file));
    using var navigator = new Navigator(world);
    navigator.SetExact();
    var found = 0;
    for (ulong seed = 0; seed < 30; seed++)
    {
        Require(world.TryRandomPoint(seed, out var from) & world.TryRandomPoint(seed + 100, out var to), "there is ground");
        var ends = new[] { from, to }.Select(end => $"{end.Position.X},{end.Position.Y},{end.Position.Z}").ToArray();
        var words = new[] { "path", file, "--from", ends[0], "--to", ends[1], "--json" };
        using var command = Process.Start(new ProcessStartInfo(navbake, words) { RedirectStandardOutput = true })!;
        var expected = JsonDocument.Parse(command.StandardOutput.ReadToEnd()).RootElement;
        Require(navigator.TryFindPath(from.Position, to.Position, out var path) == expected.GetProperty("found").GetBoolean(), "both find a path");
        if (path != null)
        {
            var kinds = expected.GetProperty("links").EnumerateArray().Select(kind => kind.GetString());
            Require(path.Links.Select(link => link.Kind).SequenceEqual(kinds), "the links agree");
            Require(IsNear(path.Length, expected.GetProperty("length").GetDouble(), 1e-3), "the lengths agree");
            Require(IsNear(path.Cost, expected.GetProperty("cost").GetDouble(), 1e-3), "the costs agree");
            found++;
        }
    }
    Require(found > 0, "some path was compared");
    Console.WriteLine($"{Path.GetFileName(file)}: 30 answers agree with the command, {found} of them paths");
}

static void QueriesHeedABlockerAndAProfile()
{
    using var world = Yard();
    using var navigator = new Navigator(world);
    Vec3 here = new(8, 0, 10), far = new(30, 0, 10);
    Require(world.Doors().SequenceEqual(new[] { "tür" }) && world.Agent.Radius == 0.4, "the file's names and numbers come through");
    Require(world.Triangles().All(it => it.A.Y == 0) && world.Arcs("jump").Any(it => it.To.Y > 0.1), "the mesh and the arcs can be drawn");
    Require(navigator.TryFindPath(here, far, out var path) && path.Links.Single().Legs.Any(leg => leg.Mode == LegMode.Air), "it jumps");
    Require(path!.LinkAlone(0).Cost == path.Links[0].Cost, "a link alone costs the same");
    var wall = world.AddBox(new Vec3(10.4, 0, 4), new Vec3(11, 2, 16));
    Require(!navigator.IsOpen(path) && navigator.TryMend(path, here, far, out var mended) && mended.Length > path.Length, "a blocker closes a path");
    Require(navigator.TrySlide(here, new Vec3(12, 0, 12), out var slid) && IsNear(slid.Position.X, 10) && IsNear(slid.Position.Z, 12), "it slides");
    Require(navigator.TryRaycast(here, far, out var ray) && ray.IsBlocked && IsNear(ray.WallNormal.X, -1), "a ray stops");
    Require(navigator.TryNearestWall(here, 3, out var near) && IsNear(near.Distance, 2) && !navigator.TryNearestWall(here, 1, out _), "the wall is 2 m off");
    Require(navigator.TryFindNearestGoal(here, new Vec3[] { new(12, 0, 10), new(2, 0, 10) }, out var goal, out _) && goal == 1, "the open goal is nearer");
    world.RemoveBlocker(wall);
    navigator.SetAbilities();
    Require(!navigator.TryFindPath(here, far, out _) && Navigator.LastReason == Reason.NeedsAbilities, "a walker cannot jump");
    Require(navigator.TryFindPartialPath(here, far, out var partial) && partial.Shortfall == Reason.NeedsAbilities, "it gets part of the way");
    world.AddLink("rope", here, far);
    navigator.SetAbilities("rope");
    Require(navigator.IsReachable(here, far) && world.LinksNear(here, 1, new WorldLink[1]) == 1, "a link can be added");
    Require(!world.TryLocate(new Vec3(8, 0, 99), out _), "there is no ground far away");
}

static void ACrowdJumpsTheGapAndMakesNoGarbage()
{
    using var world = Yard();
    using var navigator = new Navigator(world);
    using var crowd = new Crowd();
    var agents = Enumerable.Range(1, 8).Select(row => crowd.Add(navigator, new Vec3(3, 0, 2 * row))).ToArray();
    var (onLinks, before) = (0, 0L);
    for (var frame = 0; frame < 900; frame++)
    {
        // The first frame makes the runtime's stubs.
        before = frame == 1 ? GC.GetAllocatedBytesForCurrentThread() : before;
        crowd.Step(1.0 / 60);
        for (var row = 0; row < agents.Length; row++)
        {
            var agent = crowd.GetAgent(agents[row]);
            crowd.SetGoal(agents[row], new Vec3(33, 0, 2 * row + 2));
            navigator.TryRaycast(agent.Position, new Vec3(33, 0, 2), out _);
            onLinks += agent.State == CrowdState.OnLink ? 1 : 0;
        }
    }
    Require(GC.GetAllocatedBytesForCurrentThread() == before, "a crowd's frames make no garbage");
    Require(onLinks > 0 && agents.All(it => crowd.GetAgent(it).State == CrowdState.Arrived), "all jump and arrive");
}

static void AFollowerMakesNoGarbage()
{
    using var world = Yard();
    using var navigator = new Navigator(world);
    var body = new Body { Feet = new Vec3(2, 0, 2) };
    Require(navigator.TryFindPath(body.Feet, new Vec3(15, 0, 2), out var path), "there is a path");
    using var follower = new Follower(world, path!);
    follower.TryStep(body, 0.02, out var step);
    var before = GC.GetAllocatedBytesForCurrentThread();
    while (follower.TryStep(body, 0.02, out step) && step.Action != StepAction.Arrived)
    {
        body.Feet.X += 0.02 * step.Velocity.X;
    }
    Require(GC.GetAllocatedBytesForCurrentThread() == before && IsNear(body.Feet.X, 15, 0.41), "a follower arrives with no garbage");
}

static void BadInputThrows()
{
    var world = Yard();
    using var navigator = new Navigator(world);
    using var crowd = new Crowd();
    using var baker = new Baker();
    var agent = crowd.Add(navigator, new Vec3(3, 0, 3));
    Throws<NavbakeException>(() => _ = new World(new byte[40]), "nav");
    Throws<NavbakeException>(() => _ = new Baker("[grid]\ncel = 1"), "unknown key `cel`");
    Throws<NavbakeException>(() => baker.Bake(out _), "no triangles");
    Throws<NavbakeException>(() => crowd.Add(navigator, new Vec3(3, 0, 99)), "no open ground");
    Throws<ArgumentException>(() => baker.AddMesh(new float[9], new[] { 0, 1, 7 }), "7");
    Throws<ArgumentException>(() => navigator.SetAbilities("fly"), "fly");
    Throws<ArgumentException>(() => navigator.TryFindPath(new Vec3(double.NaN, 0, 0), default, out _), "NaN");
    Throws<ArgumentException>(() => world.SetDoor("gate", true), "tür");
    Throws<ArgumentException>(() => world.SetDoor(null!, true), "null");
    Throws<ArgumentException>(() => crowd.GetAgent(agent + 1), "agent");
    world.Dispose();
    Throws<ObjectDisposedException>(() => navigator.TrySlide(default, default, out _), "World");
    Throws<ObjectDisposedException>(() => crowd.Step(0.01), "World");
}
