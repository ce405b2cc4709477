namespace Hil.Tests.Rig.Cli;

[TestClass]
public sealed class PackageTests
{
    [TestMethod]
    public void ThePackedToolRunsTheDemoOutsideTheCheckout()
    {
        using Scratch scratch = new();
        string pack = $"dotnet pack rig/Cli -c Release --no-build --disable-build-servers -o '{scratch.Folder}/feed'";
        Shell.Run(Repository.PathOf("."), pack).Succeeds();
        Assert.IsLessThan(40L << 20, new FileInfo(Directory.GetFiles(scratch.PathOf("feed")).Single()).Length);

        scratch.Write(
            "nuget.config",
            """<configuration><packageSources><clear /><add key="here" value="feed" /></packageSources></configuration>""");
        Shell.Run(scratch.Folder, "NUGET_PACKAGES=$PWD/cache dotnet tool install hil --tool-path tool --configfile nuget.config")
            .Succeeds();
        ToolResult demo = Shell.Run(scratch.Folder, "tool/hil demo").Succeeds();
        Assert.Contains("1. dram, bit 3 (IC1-IC16)", demo.Out);
        Assert.IsGreaterThan(20_000, new FileInfo(scratch.PathOf("hil-demo/divergence.png")).Length);
    }
}
