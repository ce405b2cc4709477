using System.IO.Compression;

namespace Hil.Tests.Support;

/// <summary>Real captures and CPU vectors made by other people, found through <c>HIL_CORPUS</c>.</summary>
internal static class Corpus
{
    /// <summary>The full path of a file or folder in the corpus. Skips the test when there is no corpus.</summary>
    public static string PathOf(string relative)
    {
        string? root = Environment.GetEnvironmentVariable("HIL_CORPUS");
        if (string.IsNullOrEmpty(root))
        {
            Assert.Inconclusive($"Set HIL_CORPUS to run this test on {relative}.");
        }

        return Path.Combine(root, relative);
    }

    /// <summary>Every file of a folder whose name contains the extension, gzipped or not. Fails when there is none.</summary>
    public static string[] Files(string folder, string extension)
    {
        string[] files = [.. Directory.GetFiles(PathOf(folder), $"*{extension}*").Order(StringComparer.Ordinal)];
        Assert.IsNotEmpty(files, $"No {extension} files in {folder}.");
        return files;
    }

    public static byte[] ReadBytes(string path)
    {
        if (!path.EndsWith(".gz", StringComparison.Ordinal))
        {
            return File.ReadAllBytes(path);
        }

        using GZipStream packed = new(File.OpenRead(path), CompressionMode.Decompress);
        using MemoryStream unpacked = new();
        packed.CopyTo(unpacked);
        return unpacked.ToArray();
    }
}
