#nullable enable
using System;
using System.Collections.Generic;
using System.Diagnostics.CodeAnalysis;

namespace Navbake
{
    /// <summary>A route. What it gives are copies, which outlive it.</summary>
    public sealed unsafe class NavPath : IDisposable
    {
        internal readonly PathHandle Handle;

        private NavPath(PathHandle handle)
        {
            Handle = handle;
            Native.navbake_path_view(handle, out var view).Check();
            (Length, Cost) = (view.Length, view.Cost);
            Points = new ReadOnlySpan<Vec3>(view.Points, (int)view.PointCount).ToArray();
            Links = Array.ConvertAll(new ReadOnlySpan<Link>(view.Links, (int)view.LinkCount).ToArray(), link => new PathLink(link));
            Native.navbake_path_shortfall(handle, out var shortfall).Check();
            Shortfall = shortfall;
        }

        /// <summary>The start, each turn and change of slope, both ends of each link, and the goal.</summary>
        public IReadOnlyList<Vec3> Points { get; }

        public IReadOnlyList<PathLink> Links { get; }

        /// <summary>Metres.</summary>
        public double Length { get; }

        public double Cost { get; }

        /// <summary>For a partial path, why it does not lead to its goal.</summary>
        public Reason Shortfall { get; }

        /// <summary>One of its links as a path of its own, for a follower that is to take only that link.</summary>
        public NavPath LinkAlone(int link)
        {
            Native.navbake_path_link_alone(Handle, checked((nuint)link), out var alone).Check();
            return new NavPath(alone);
        }

        public void Dispose() => Handle.Dispose();

        internal static bool TryTake(Status status, PathHandle handle, [NotNullWhen(true)] out NavPath? path)
        {
            path = status.IsAnswered() && !handle.IsInvalid ? new NavPath(handle) : null;
            return path != null;
        }
    }

    /// <summary>A link as one path takes it.</summary>
    public sealed unsafe class PathLink
    {
        internal PathLink(Link link)
        {
            (Kind, TraverseType) = (Native.Text(link.Kind)!, Native.Text(link.TraverseType));
            (Point, Duration, Cost) = ((int)link.Point, link.Duration, link.Cost);
            Legs = new ReadOnlySpan<Leg>(link.Legs, (int)link.LegCount).ToArray();
        }

        /// <summary>Such as "jump" or "ladder".</summary>
        public string Kind { get; }

        public string? TraverseType { get; }

        /// <summary>It leads from this one of the path's points to the next.</summary>
        public int Point { get; }

        /// <summary>Seconds.</summary>
        public double Duration { get; }

        public double Cost { get; }

        /// <summary>Its trajectory.</summary>
        public IReadOnlyList<Leg> Legs { get; }
    }
}
