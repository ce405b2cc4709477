using System.Text;

namespace Hil.Models.Boards.Files;

/// <summary>The board files and test ROMs that ship inside the program.</summary>
internal static class BuiltIn
{
    public static IEnumerable<string> BoardNames => Names("boards/");

    public static IEnumerable<string> RomNames => Names("roms/");

    public static BoardDescription Board(string name, IReadOnlyDictionary<string, string>? links = null) =>
        BoardFile.Parse($"{name}.yaml", Encoding.UTF8.GetString(Read($"boards/{name}")), links);

    public static byte[] Rom(string name) => Read($"roms/{name}");

    public static string Limits(string cpu) => Encoding.UTF8.GetString(Read($"limits/{cpu}"));

    private static List<string> Names(string folder)
    {
        List<string> names = [.. typeof(BuiltIn).Assembly.GetManifestResourceNames()];
        names.RemoveAll(name => !name.StartsWith(folder, StringComparison.Ordinal));
        names.Sort(string.CompareOrdinal);
        return names.ConvertAll(name => name[folder.Length..]);
    }

    private static byte[] Read(string resource)
    {
        using Stream stream = typeof(BuiltIn).Assembly.GetManifestResourceStream(resource)!;
        byte[] bytes = new byte[stream.Length];
        stream.ReadExactly(bytes);
        return bytes;
    }
}
