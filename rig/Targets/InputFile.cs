using System.Text;
using Hil.Models;

namespace Hil.Rig.Targets;

/// <summary>Reads a small input file whole.</summary>
internal static class InputFile
{
    private const int MostBytes = 16 << 20;

    /// <param name="what">What the file should be, such as "a ROM image".</param>
    public static byte[] ReadBytes(string path, string what)
    {
        if (!File.Exists(path))
        {
            throw new InputException(
                $"{path}: {(Directory.Exists(path) ? "is a folder" : "there is no such file")}. Give the path of {what}.");
        }

        using FileStream file = File.OpenRead(path);
        byte[] bytes = new byte[Math.Min(file.CanSeek && file.Length > 0 ? file.Length : MostBytes, MostBytes) + 1];
        int length = file.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
        return length <= MostBytes
            ? bytes[..length]
            : throw new InputException($"{path}: is over {MostBytes >> 20} MB, too large to be {what}.");
    }

    /// <summary>Text copied from a web page has no-break spaces, which look like spaces and are read as them.</summary>
    public static string ReadText(string path, string what)
    {
        byte[] bytes = ReadBytes(path, what);
        string text = Decode(bytes).Replace('\u00A0', ' ');
        bool isGuess = !System.Text.Unicode.Utf8.IsValid(bytes) && !bytes.AsSpan().Contains((byte)0);
        return isGuess && Array.FindIndex(text.Split('\n'), LooksLikeAnotherCodePage) is >= 0 and var line
            ? throw new InputException($"{path}:{line + 1}: the text is not UTF-8, and its code page cannot be told. "
                + "Save the file as UTF-8.")
            : text;
    }

    /// <summary>UTF-8, or UTF-16 with or without its mark; failing those, Latin-1.</summary>
    public static string Decode(byte[] bytes)
    {
        Encoding encoding = bytes switch
        {
            [not 0, 0, ..] => Encoding.Unicode,
            [0, not 0, ..] => Encoding.BigEndianUnicode,
            _ => System.Text.Unicode.Utf8.IsValid(bytes) ? Encoding.UTF8 : Encoding.Latin1,
        };
        using StreamReader reader = new(new MemoryStream(bytes), encoding);
        return reader.ReadToEnd().TrimEnd('\x1A');
    }

    // Western text has its accents one at a time. A comment may say what it likes.
    private static bool LooksLikeAnotherCodePage(string line) =>
        line.Split('#')[0] is var code && code.Zip(code.Skip(1)).Any(pair => pair is ( > '\x7F', > '\x7F'));
}
