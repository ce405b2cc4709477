using System.Buffers;
using System.Reflection;

namespace Hil.Tests.Rig.Cli;

[TestClass]
public sealed class StartTests
{
    // The generator's tables are shared, so the first pattern to be used builds those of all the others too.
    [TestMethod]
    public void NoRegularExpressionOfTheRigNeedsASearchTable()
    {
        Type[] generated = [.. typeof(BoardCheck).Assembly.GetTypes()
            .Where(type => type.Namespace == "System.Text.RegularExpressions.Generated")];
        Assert.IsNotEmpty(generated);
        Assert.IsEmpty(generated.SelectMany(type => type.GetFields(BindingFlags.Static | BindingFlags.NonPublic))
            .Where(field => field.FieldType == typeof(SearchValues<char>) || field.FieldType == typeof(SearchValues<string>)));
    }
}
