#nullable enable
using System;
using System.Collections.Generic;

namespace Navbake
{
    /// <summary>
    /// One agent's layer of a nav file, with its blockers, doors and added links. Any number of threads may query it at
    /// once, but none while one edits it.
    /// </summary>
    public sealed unsafe class World : IDisposable
    {
        internal readonly WorldHandle Handle;

        /// <summary>From the bytes of a nav file. The agent is needed only to choose another than the first.</summary>
        public World(ReadOnlySpan<byte> file, string? agent = null)
        {
            fixed (byte* bytes = file)
            {
                Native.navbake_world_load(bytes, (nuint)file.Length, agent, out Handle).Check();
            }
        }

        /// <summary>The body that it was baked for.</summary>
        public AgentBody Agent
        {
            get
            {
                Native.navbake_world_agent(Handle, out var agent).Check();
                return agent;
            }
        }

        /// <summary>The size and pace of that body, for an agent of a crowd.</summary>
        public CrowdSettings CrowdSettings
        {
            get
            {
                Native.navbake_world_crowd_settings(Handle, out var settings).Check();
                return settings;
            }
        }

        /// <summary>Where an agent that is placed at a position stands.</summary>
        public bool TryLocate(Vec3 position, out Location location) =>
            Native.navbake_world_locate(Handle, position, out location).IsAnswered();

        /// <summary>The nearest point that no blocker closes, however far away.</summary>
        public bool TryNearest(Vec3 position, out Location location) =>
            Native.navbake_world_nearest(Handle, position, out location).IsAnswered();

        /// <summary>The up coordinate of the highest ground that is at most a step above a position.</summary>
        public bool TryGroundHeight(Vec3 position, out double height) =>
            Native.navbake_world_ground_height(Handle, position, out height).IsAnswered();

        /// <summary>Any place is as likely as any other. The same seed gives the same one.</summary>
        public bool TryRandomPoint(ulong seed, out Location location) =>
            Native.navbake_world_random_point(Handle, seed, out location).IsAnswered();

        /// <summary>The mesh as it was baked.</summary>
        public Triangle[] Triangles()
        {
            Native.navbake_world_triangles(Handle, null, 0, out var count).Check();
            var all = new Triangle[count];
            fixed (Triangle* room = all)
            {
                Native.navbake_world_triangles(Handle, room, count, out _).Check();
            }
            return all;
        }

        /// <summary>The trajectories of the links of one kind, or of all, as straight pieces.</summary>
        public Segment[] Arcs(string? kind = null)
        {
            Native.navbake_world_arcs(Handle, kind, null, 0, out var count).Check();
            var all = new Segment[count];
            fixed (Segment* room = all)
            {
                Native.navbake_world_arcs(Handle, kind, room, count, out _).Check();
            }
            return all;
        }

        /// <summary>The names of the doors. To list them counts as an edit.</summary>
        public List<string> Doors()
        {
            var names = new List<string>();
            while (Native.navbake_world_door(Handle, (nuint)names.Count, out var name).IsAnswered() && name != null)
            {
                names.Add(Native.Text(name)!);
            }
            return names;
        }

        public void SetDoor(string name, bool isClosed) => Native.navbake_world_set_door(Handle, name, isClosed).Check();

        /// <summary>Blocks a box along the axes, and returns the blocker's number. With a cost, it is only dearer to pass.</summary>
        public ulong AddBox(Vec3 corner, Vec3 opposite, Cost? cost = null)
        {
            var price = cost.GetValueOrDefault();
            Native.navbake_world_add_box(Handle, corner, opposite, cost is null ? null : &price, out var blocker).Check();
            return blocker;
        }

        /// <summary>The same for an upright cylinder.</summary>
        public ulong AddCylinder(Vec3 bottom, double radius, double height, Cost? cost = null)
        {
            var price = cost.GetValueOrDefault();
            Native.navbake_world_add_cylinder(Handle, bottom, radius, height, cost is null ? null : &price, out var blocker).Check();
            return blocker;
        }

        /// <summary>The same for the convex hull of some points.</summary>
        public ulong AddHull(ReadOnlySpan<Vec3> points, Cost? cost = null)
        {
            var price = cost.GetValueOrDefault();
            fixed (Vec3* first = points)
            {
                Native.navbake_world_add_hull(Handle, first, (nuint)points.Length, cost is null ? null : &price, out var blocker).Check();
                return blocker;
            }
        }

        public void RemoveBlocker(ulong blocker) => Native.navbake_world_remove_blocker(Handle, blocker).Check();

        /// <summary>Adds a one-way link. By default it takes as long as a run of its length.</summary>
        public LinkId AddLink(string kind, Vec3 from, Vec3 to, double? seconds = null)
        {
            Native.navbake_world_add_link(Handle, kind, from, to, seconds ?? -1, out var link).Check();
            return link;
        }

        public void RemoveLink(LinkId link) => Native.navbake_world_remove_link(Handle, link).Check();

        public void SwitchLink(LinkId link, bool isOn) => Native.navbake_world_switch_link(Handle, link, isOn).Check();

        /// <summary>Writes as many of the links that start within a radius as fit, and returns how many there are.</summary>
        public int LinksNear(Vec3 position, double radius, Span<WorldLink> links, string? kind = null)
        {
            fixed (WorldLink* room = links)
            {
                Native.navbake_world_links_near(Handle, position, radius, kind, room, (nuint)links.Length, out var count).Check();
                return (int)count;
            }
        }

        public void Dispose() => Handle.Dispose();
    }
}
