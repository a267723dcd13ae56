#nullable enable
using System;
using System.Runtime.InteropServices;

namespace Navbake
{
    /// <summary>What the library has refused, with its own message.</summary>
    public sealed class NavbakeException : Exception
    {
        internal NavbakeException(Status status, string message) : base(message) => Status = status;

        public Status Status { get; }
    }

    public partial struct Vec3
    {
        public Vec3(double x, double y, double z) => (X, Y, Z) = (x, y, z);

        public override readonly string ToString() => FormattableString.Invariant($"({X}, {Y}, {Z})");
    }

    public partial struct Cost
    {
        /// <summary>A cost of <paramref name="fixedCost"/>, plus <paramref name="factor"/> times the usual one.</summary>
        public Cost(double fixedCost, double factor) => (Fixed, Factor) = (fixedCost, factor);
    }

    internal static unsafe partial class Native
    {
#if UNITY_IOS && !UNITY_EDITOR
        private const string Library = "__Internal";
#else
        private const string Library = "navbake_c";
#endif

        /// <summary>Throws unless a call has succeeded.</summary>
        public static void Check(this Status status)
        {
            if (status != Status.Ok)
            {
                var message = Text(navbake_last_error()) ?? status.ToString();
                throw status == Status.BadArgument ? new ArgumentException(message) : new NavbakeException(status, message);
            }
        }

        /// <summary>Whether a call has an answer. Having none is part of a game, and so is no exception.</summary>
        public static bool IsAnswered(this Status status)
        {
            if (status is Status.OffMesh or Status.NoPath or Status.NotLoaded or Status.Setback)
            {
                return false;
            }
            status.Check();
            return true;
        }

        public static string? Text(byte* text) => Marshal.PtrToStringUTF8((IntPtr)text);
    }

    /// <summary>Copies of some names as C strings, for as long as one call takes.</summary>
    internal readonly struct CStrings : IDisposable
    {
        public CStrings(params string?[] names) => Pointers = Array.ConvertAll(names, Marshal.StringToCoTaskMemUTF8);

        public IntPtr[] Pointers { get; }

        public void Dispose() => Array.ForEach(Pointers, Marshal.FreeCoTaskMem);
    }
}
