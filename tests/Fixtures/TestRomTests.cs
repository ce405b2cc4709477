using Hil.Models.Boards.Files;

namespace Hil.Tests.Fixtures;

[TestClass]
public sealed class TestRomTests
{
    [TestMethod]
    public void TheShippedImagesAreWhatTheirSourcesAssembleTo()
    {
        using Scratch scratch = new();
        Shell.Run(Repository.PathOf("fixtures/roms"), $"./build '{scratch.Folder}'").Succeeds();
        Assert.IsNotEmpty(BuiltIn.RomNames);
        foreach (string name in BuiltIn.RomNames)
        {
            CollectionAssert.AreEqual(
                File.ReadAllBytes(scratch.PathOf($"{name}.bin")), BuiltIn.Rom(name), $"Run fixtures/roms/build for {name}.");
        }
    }
}
