#nullable enable
using System;
using System.Diagnostics.CodeAnalysis;

namespace Navbake
{
    /// <summary>Finds paths in a world, for one set of abilities and costs. Give each thread its own.</summary>
    public sealed unsafe class Navigator : IDisposable
    {
        internal readonly NavigatorHandle Handle;

        /// <summary>One that may take every link, at the baked costs.</summary>
        public Navigator(World world)
        {
            World = world ?? throw new ArgumentNullException(nameof(world));
            Native.navbake_navigator_new(world.Handle, out Handle).Check();
        }

        public World World { get; }

        /// <summary>Why this thread's last query had no answer, or why its last follower could not go on.</summary>
        public static Reason LastReason => Native.navbake_last_reason();

        /// <summary>Allows only these kinds of link, such as "jump" and "drop", and "crouch". With none, it walks.</summary>
        public void SetAbilities(params string[] names)
        {
            using var strings = new CStrings(names);
            fixed (IntPtr* first = strings.Pointers)
            {
                Native.navbake_navigator_set_abilities(Handle, World.Handle, (byte**)first, (nuint)names.Length).Check();
            }
        }

        public void SetAreaCost(string area, Cost cost) =>
            Native.navbake_navigator_set_area_cost(Handle, World.Handle, area, cost).Check();

        public void SetLinkCost(string kind, Cost cost) =>
            Native.navbake_navigator_set_link_cost(Handle, World.Handle, kind, cost).Check();

        /// <summary>A route that costs more counts as none.</summary>
        public void SetBlockingCost(double cost) => Native.navbake_navigator_set_blocking_cost(Handle, World.Handle, cost).Check();

        /// <summary>Its paths keep so many metres from walls, where there is room.</summary>
        public void SetWallDistance(double distance) =>
            Native.navbake_navigator_set_wall_distance(Handle, World.Handle, distance).Check();

        /// <summary>Makes it search for longer, to save a fraction of a percent.</summary>
        public void SetExact() => Native.navbake_navigator_set_exact(Handle, World.Handle).Check();

        /// <summary>The cheapest route. If there is none, <see cref="LastReason"/> says why.</summary>
        public bool TryFindPath(Vec3 from, Vec3 to, [NotNullWhen(true)] out NavPath? path) =>
            NavPath.TryTake(Native.navbake_navigator_path(Handle, World.Handle, from, to, out var found), found, out path);

        /// <summary>The same, or else the route to the nearest place that can be reached.</summary>
        public bool TryFindPartialPath(Vec3 from, Vec3 to, [NotNullWhen(true)] out NavPath? path) =>
            NavPath.TryTake(Native.navbake_navigator_partial_path(Handle, World.Handle, from, to, out var found), found, out path);

        /// <summary>The cheapest route to any of some goals, with the index of that goal.</summary>
        public bool TryFindNearestGoal(Vec3 from, ReadOnlySpan<Vec3> goals, out int goal, [NotNullWhen(true)] out NavPath? path)
        {
            nuint index = 0;
            fixed (Vec3* first = goals)
            {
                var status = Native.navbake_navigator_nearest_goal(Handle, World.Handle, from, first, (nuint)goals.Length, &index, out var found);
                goal = (int)index;
                return NavPath.TryTake(status, found, out path);
            }
        }

        /// <summary>A path for ends that have moved a little, with no search if the old one still serves.</summary>
        public bool TryMend(NavPath old, Vec3 from, Vec3 to, [NotNullWhen(true)] out NavPath? path) =>
            NavPath.TryTake(Native.navbake_navigator_mend(Handle, World.Handle, old.Handle, from, to, out var found), found, out path);

        /// <summary>Whether a path can still be followed from one of its points on.</summary>
        public bool IsOpen(NavPath path, int point = 0)
        {
            Native.navbake_navigator_is_open(Handle, World.Handle, path.Handle, checked((nuint)point), out var isOpen).Check();
            return isOpen;
        }

        /// <summary>Whether its abilities lead from one place to another, with no search. Blockers and costs do not count.</summary>
        public bool IsReachable(Vec3 from, Vec3 to) =>
            Native.navbake_navigator_reachable(Handle, World.Handle, from, to, out var isReachable).IsAnswered() && isReachable;

        /// <summary>Where a move along the ground ends, if it slides along the walls.</summary>
        public bool TrySlide(Vec3 from, Vec3 to, out Location end) =>
            Native.navbake_navigator_slide(Handle, World.Handle, from, to, out end).IsAnswered();

        /// <summary>Where a straight walk ends.</summary>
        public bool TryRaycast(Vec3 from, Vec3 to, out Ray ray) =>
            Native.navbake_navigator_raycast(Handle, World.Handle, from, to, out ray).IsAnswered();

        /// <summary>The nearest wall within so many metres.</summary>
        public bool TryNearestWall(Vec3 at, double radius, out Wall wall) =>
            Native.navbake_navigator_nearest_wall(Handle, World.Handle, at, radius, out wall).IsAnswered() && double.IsFinite(wall.Distance);

        /// <summary>A random place within so many metres that can be walked to.</summary>
        public bool TryRandomPoint(Vec3 centre, double radius, ulong seed, out Location location) =>
            Native.navbake_navigator_random_point(Handle, World.Handle, centre, radius, seed, out location).IsAnswered();

        public void Dispose() => Handle.Dispose();
    }
}
