using Hil.Rig.Targets;

namespace Hil.Tests.Models.Boards.AcornSystem5;

[TestClass]
[TestCategory("ThirdPartyRom")]
public sealed class DosRomTests
{
    private static string Rom => ThirdPartyRoms.Find("the System 5 DOS ROM", 4096, 0xE272ADA5);

    [TestMethod]
    public void ShowsItsBannerAndRefusesDriveNine()
    {
        string[] expected = ["Acorn Dos", "", "*DRIVE 9", "Drive?", "*"];
        CollectionAssert.AreEqual(expected, System5.Run("--rom", Rom, "--type", @"DRIVE 9\r").Passes().Screen()[..5]);
    }

    [TestMethod]
    public void SavesCataloguesAndLoads()
    {
        using Scratch scratch = new();
        string image = scratch.PathOf("saved.ssd");
        Dos(DiscFile.TestDiscName, @"SAVE TOP 1000 1050\r", "--for", "2s", "--save-disc", image);
        Assert.Contains("TOP", Tool.Run("disc", "info", image, "--board", System5.Id).Succeeds().Out);
        string[] screen = Dos(image, @"CAT\rLOAD TOP 1640\r", "--for", "2s");
        Assert.Contains(row =>
            row.Contains("BOOT", StringComparison.Ordinal) && row.Contains("TOP", StringComparison.Ordinal), screen);
        Assert.AreEqual("Acorn Dos", screen[20]);
    }

    [TestMethod]
    public void ItsDiscErrorIsReadOffTheScreen() => Assert.AreEqual("0E", System5
        .Run(["--rom", Rom, "--disc", DiscFile.TestDiscName, "--type", @"LOAD BOOT\r", "--fault=sector:1.0=crc"])
        .Fails().Json.Text("errorCode"));

    [TestMethod]
    [DataRow(@"SAVE A 3000 3100\r", "--write-protect", "prot")]
    [DataRow(" {BREAK}", "--seed=1", "Booted from the test disc")]
    public void Shows(string keys, string option, string text) =>
        Assert.Contains(text, string.Join('\n', Dos(DiscFile.TestDiscName, keys, option)));

    [TestMethod]
    public void ACaptureOfDiscWorkVerifies()
    {
        TargetBuilder builder = new(System5.Board());
        builder.AddRoms(Rom);
        Recording capture = System5.Record(builder.Build(), 2, "SAVE A F000 F200\rLOAD A 3000\r");
        Assert.IsGreaterThan(2000, capture.Verify("--board", System5.Id, "--rom", Rom).Passes().Number("interrupts"));
        capture.WithoutAddress().Verify("--board", System5.Id).Passes();
        capture.Cut(1_900_000..2_600_000).WithoutAddress().Verify("--board", System5.Id).Passes();
    }

    private static string[] Dos(string disc, string keys, params string[] options) =>
        System5.Run(["--rom", Rom, "--disc", disc, "--type", keys, .. options]).Passes().Screen();
}
