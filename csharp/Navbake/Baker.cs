#nullable enable
using System;

namespace Navbake
{
    /// <summary>Bakes meshes that are in memory. It needs a C library that was built with the feature `bake`.</summary>
    public sealed unsafe class Baker : IDisposable
    {
        private readonly BakerHandle handle;

        /// <summary>With the text of a settings file, or else the defaults.</summary>
        public Baker(string? settings = null) => Native.navbake_baker_new(settings, out handle).Check();

        /// <summary>
        /// Adds an object: X, Y and Z of each vertex, and three indices for each triangle. Its name and its material are what
        /// the settings' patterns find it by. A transform is 16 numbers, column by column.
        /// </summary>
        public void AddMesh(
            ReadOnlySpan<float> positions,
            ReadOnlySpan<int> indices,
            string? name = null,
            string? material = null,
            ReadOnlySpan<double> transform = default)
        {
            if (positions.Length % 3 != 0 || indices.Length % 3 != 0 || transform.Length is not (0 or 16))
            {
                throw new ArgumentException("positions and indices come in threes, and a transform has 16 numbers");
            }
            using var names = new CStrings(name, material);
            fixed (float* vertices = positions)
            fixed (int* corners = indices)
            fixed (double* matrix = transform)
            {
                var mesh = new Mesh
                {
                    Positions = vertices,
                    VertexCount = (nuint)positions.Length / 3,
                    Indices = (uint*)corners,
                    TriangleCount = (nuint)indices.Length / 3,
                    Name = (byte*)names.Pointers[0],
                    Material = (byte*)names.Pointers[1],
                    Transform = matrix,
                };
                Native.navbake_baker_add_mesh(handle, &mesh).Check();
            }
        }

        /// <summary>Returns the nav file. By default it takes one thread for each core.</summary>
        public byte[] Bake(out string warnings, ushort threads = 0)
        {
            Native.navbake_baker_run(handle, threads, out var file).Check();
            using (file)
            {
                Native.navbake_file_view(file, out var view).Check();
                warnings = Native.Text(view.Warnings)!;
                return new ReadOnlySpan<byte>(view.Bytes, checked((int)view.Size)).ToArray();
            }
        }

        /// <summary>From any thread: makes a bake that is under way throw, and every later one.</summary>
        public void Cancel() => Native.navbake_baker_cancel(handle);

        public void Dispose() => handle.Dispose();
    }
}
