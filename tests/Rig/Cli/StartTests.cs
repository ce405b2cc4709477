using System.Buffers;
using System.Reflection;
using Hil.Models;

namespace Hil.Tests.Rig.Cli;

[TestClass]
public sealed class StartTests
{
    // The generator's tables are shared, so the first pattern to be used builds those of all the others too.
    [TestMethod]
    [DataRow(typeof(BoardCheck))]
    [DataRow(typeof(Quantity))]
    public void NoRegularExpressionNeedsASearchTable(Type inAssembly)
    {
        Type[] generated = [.. inAssembly.Assembly.GetTypes()
            .Where(type => type.Namespace == "System.Text.RegularExpressions.Generated")];
        Assert.IsNotEmpty(generated);
        Assert.IsEmpty(generated.SelectMany(type => type.GetFields(BindingFlags.Static | BindingFlags.NonPublic))
            .Where(field => field.FieldType == typeof(SearchValues<char>) || field.FieldType == typeof(SearchValues<string>)));
    }
}
