#nullable enable
using System;

namespace Navbake
{
    /// <summary>Tells one body, step by step, how to run and when to jump along a path. It moves nothing itself.</summary>
    public sealed unsafe class Follower : IDisposable
    {
        private readonly FollowerHandle handle;
        private readonly World world;

        /// <summary>Without an acceleration, the body reaches its running speed in at most a tenth of a second.</summary>
        public Follower(World world, NavPath path, double groundAcceleration = 0)
        {
            this.world = world;
            Native.navbake_follower_new(world.Handle, path.Handle, groundAcceleration, out handle).Check();
        }

        /// <summary>The name of the lift that it waits for or rides. While there is one, call <see cref="LocateLift"/>.</summary>
        public string? Lift
        {
            get
            {
                Native.navbake_follower_lift(handle, out var name).Check();
                var lift = Native.Text(name);
                GC.KeepAlive(handle);
                return lift;
            }
        }

        /// <summary>
        /// What the body should do in the next seconds. After a setback, which <see cref="Navigator.LastReason"/> names, find
        /// a new path from where the body is.
        /// </summary>
        public bool TryStep(Body body, double seconds, out Step step) =>
            Native.navbake_follower_step(handle, world.Handle, &body, seconds, out step).IsAnswered();

        /// <summary>Says how far that lift is from where it is modelled.</summary>
        public void LocateLift(Vec3 offset) => Native.navbake_follower_locate_lift(handle, offset).Check();

        /// <summary>Others have slowed the body in this step, so that it is not to count as stuck.</summary>
        public void ExcuseDelay() => Native.navbake_follower_excuse_delay(handle).Check();

        public void Dispose() => handle.Dispose();
    }
}
