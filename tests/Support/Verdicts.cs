using System.Text.Json;

namespace Hil.Tests.Support;

/// <summary>Assertions on how a command ended, and the fields of its JSON result.</summary>
internal static class Verdicts
{
    public static ToolResult Succeeds(this ToolResult result)
    {
        Assert.AreEqual(0, result.Status, result.ToString());
        return result;
    }

    public static ToolResult Passes(this ToolResult result) => result.Is(0, "pass");

    public static ToolResult Fails(this ToolResult result) => result.Is(1, "fail");

    public static ToolResult IsInconclusive(this ToolResult result) => result.Is(3, "inconclusive");

    public static ToolResult Suspects(this ToolResult result, string name, int? bit = null)
    {
        JsonElement suspects = result.Json.GetProperty("suspects");
        Assert.IsGreaterThan(0, suspects.GetArrayLength(), $"Expected {name}: {result}");
        Assert.AreEqual(name, suspects[0].GetProperty("name").GetString(), result.ToString());
        Assert.IsTrue(bit is null || suspects[0].GetProperty("bit").GetRawText() == $"{bit}", result.ToString());
        return result;
    }

    public static long Number(this ToolResult result, string field) => result.Json.GetProperty(field).GetInt64();

    public static JsonElement First(this ToolResult result, string list) => result.Json.GetProperty(list)[0];

    public static string[] Strings(this ToolResult result, string list) => result.Json.GetProperty(list).Deserialize<string[]>()!;

    public static string[] Screen(this ToolResult result) => result.Strings("screen");

    public static string? Text(this JsonElement json, string field) => json.GetProperty(field).GetString();

    /// <summary>Exit status 2, with a message that has all of these in it.</summary>
    public static void IsRefused(this ToolResult result, params string[] fragments)
    {
        Assert.AreEqual(2, result.Status, result.ToString());
        Array.ForEach(fragments, fragment => Assert.Contains(fragment, result.Error));
    }

    private static ToolResult Is(this ToolResult result, int status, string verdict)
    {
        Assert.AreEqual(status, result.Status, result.ToString());
        Assert.AreEqual(verdict, result.Json.Text("verdict"));
        return result;
    }
}
