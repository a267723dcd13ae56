#nullable enable
using System;
using System.Collections.Generic;
using System.Diagnostics.CodeAnalysis;

namespace Navbake
{
    /// <summary>
    /// Agents that find their own paths, keep to the mesh and out of each other's way, and take links in turn. Each goes by
    /// a number that is never used again.
    /// </summary>
    public sealed unsafe class Crowd : IDisposable
    {
        private readonly CrowdHandle handle;
        private readonly Dictionary<Navigator, ulong> squads = new();

        // Each squad has the world with its own index.
        private readonly List<WorldHandle> worlds = new();
        private IntPtr[] pointers = Array.Empty<IntPtr>();

        public Crowd() => Native.navbake_crowd_new(out handle).Check();

        /// <summary>
        /// Adds an agent with a navigator's world, and with the abilities and costs that it had when its first agent was
        /// added. By default the agent has the size and pace that the world was baked for.
        /// </summary>
        public ulong Add(Navigator navigator, Vec3 position, CrowdSettings? settings = null)
        {
            var (squad, sizes) = (SquadOf(navigator), settings ?? navigator.World.CrowdSettings);
            using var lent = new Loan(this);
            fixed (IntPtr* first = pointers)
            {
                Native.navbake_crowd_add(handle, first, (nuint)pointers.Length, squad, position, &sizes, out var agent).Check();
                return agent;
            }
        }

        public void Remove(ulong agent) => Native.navbake_crowd_remove(handle, agent).Check();

        /// <summary>Sends an agent to a place, or as near to that as it can get. This may be called in every frame.</summary>
        public void SetGoal(ulong agent, Vec3 goal) => Native.navbake_crowd_set_goal(handle, agent, goal).Check();

        public void Stop(ulong agent) => Native.navbake_crowd_stop(handle, agent).Check();

        public void SetSettings(ulong agent, CrowdSettings settings) =>
            Native.navbake_crowd_set_settings(handle, agent, &settings).Check();

        /// <summary>Says where an agent is and how it moves: before each step, if the game moves it.</summary>
        public void Place(ulong agent, Vec3 position, Vec3 velocity)
        {
            using var lent = new Loan(this);
            fixed (IntPtr* first = pointers)
            {
                Native.navbake_crowd_place(handle, first, (nuint)pointers.Length, agent, position, velocity).Check();
            }
        }

        /// <summary>Says that an agent which the game moves has come to the end of its link.</summary>
        public void FinishLink(ulong agent)
        {
            using var lent = new Loan(this);
            fixed (IntPtr* first = pointers)
            {
                Native.navbake_crowd_finish_link(handle, first, (nuint)pointers.Length, agent).Check();
            }
        }

        /// <summary>Says how far a lift is from where it is modelled.</summary>
        public void LocateLift(string name, Vec3 offset)
        {
            using var lent = new Loan(this);
            fixed (IntPtr* first = pointers)
            {
                Native.navbake_crowd_locate_lift(handle, first, (nuint)pointers.Length, name, offset).Check();
            }
        }

        /// <summary>Moves every agent on by so many seconds, best at most a twentieth.</summary>
        public void Step(double seconds)
        {
            using var lent = new Loan(this);
            fixed (IntPtr* first = pointers)
            {
                Native.navbake_crowd_step(handle, first, (nuint)pointers.Length, seconds).Check();
            }
        }

        /// <summary>Where an agent is, and what it is doing.</summary>
        public CrowdAgent GetAgent(ulong agent)
        {
            Native.navbake_crowd_agent(handle, agent, out var found).Check();
            return found;
        }

        /// <summary>A copy of the path that an agent is following, if it has one.</summary>
        public bool TryGetPath(ulong agent, [NotNullWhen(true)] out NavPath? path) =>
            NavPath.TryTake(Native.navbake_crowd_path(handle, agent, out var found), found, out path);

        public void Dispose() => handle.Dispose();

        private ulong SquadOf(Navigator navigator)
        {
            if (!squads.TryGetValue(navigator, out var squad))
            {
                Native.navbake_crowd_add_squad(handle, (uint)worlds.Count, navigator.World.Handle, navigator.Handle, out squad).Check();
                squads.Add(navigator, squad);
                worlds.Add(navigator.World.Handle);
                pointers = worlds.ConvertAll(world => world.DangerousGetHandle()).ToArray();
            }
            return squad;
        }

        /// <summary>
        /// Keeps the worlds from being freed while a call has their pointers, as the runtime does for a single handle. It
        /// throws if one has been disposed of.
        /// </summary>
        private readonly struct Loan : IDisposable
        {
            private readonly List<WorldHandle> worlds;

            public Loan(Crowd crowd)
            {
                worlds = crowd.worlds;
                if (worlds.Exists(world => world.IsClosed))
                {
                    throw new ObjectDisposedException(nameof(World));
                }
                foreach (var world in worlds)
                {
                    var isHeld = false;
                    world.DangerousAddRef(ref isHeld);
                }
            }

            public void Dispose() => worlds.ForEach(world => world.DangerousRelease());
        }
    }
}
