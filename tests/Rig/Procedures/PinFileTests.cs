using System.IO.Compression;
using Hil.Models.Cpus;
using Hil.Rig.Procedures;

namespace Hil.Tests.Rig.Procedures;

[TestClass]
public sealed class PinFileTests
{
    [TestMethod]
    public void OnlyTheExtensionMakesSamplesWholeWords()
    {
        using Scratch scratch = new();
        Directory.CreateDirectory(scratch.PathOf("roms.bin"));
        using ZipArchive session = ZipFile.OpenRead(WriteOneSample(scratch.PathOf("roms.bin/dos.bin.sr")));
        Assert.AreEqual(1, session.Entries.Single(entry => entry.Name.StartsWith("logic", StringComparison.Ordinal)).Length);

        Assert.HasCount(4, File.ReadAllBytes(WriteOneSample(scratch.PathOf("run.BIN"))));
        using GZipStream packed = new(File.OpenRead(WriteOneSample(scratch.PathOf("run.bin.gz"))), CompressionMode.Decompress);
        Assert.AreEqual(4, packed.ReadAtLeast(new byte[8], 8, throwOnEndOfStream: false));
    }

    private static string WriteOneSample(string path)
    {
        using PinFile file = new(path, [.. Z80Pins.Signals.Take(8)], 1e6);
        file.Write([0x5A]);
        file.Commit();
        return path;
    }
}
