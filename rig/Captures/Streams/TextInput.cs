using System.Text;
using System.Text.Unicode;

namespace Hil.Rig.Captures.Streams;

/// <summary>Text in whatever encoding it was saved, as the bytes of UTF-8.</summary>
internal static class TextInput
{
    private const int SniffBytes = 512;

    // UTF-32 comes first because its mark starts with that of UTF-16.
    private static readonly Encoding[] Marked =
        [Encoding.UTF8, Encoding.UTF32, new UTF32Encoding(bigEndian: true, byteOrderMark: true), Encoding.Unicode,
            Encoding.BigEndianUnicode];

    /// <summary>The stream without its byte-order mark, transcoded if it is UTF-16 or UTF-32.</summary>
    public static Stream AsUtf8(PeekableStream input)
    {
        (Encoding encoding, int mark) = EncodingOf(input.Peek(SniffBytes));
        input.Skip(mark);
        return encoding == Encoding.UTF8 ? input : Encoding.CreateTranscodingStream(input, encoding, Encoding.UTF8);
    }

    /// <summary>What these first bytes say, or null when they are not text.</summary>
    public static string? Preview(ReadOnlySpan<byte> head)
    {
        (Encoding encoding, int mark) = EncodingOf(head);
        string text = encoding.GetString(head[mark..]);
        foreach (char c in text)
        {
            if (c is < ' ' and not ('\t' or '\n' or '\f' or '\r' or '\x1A'))
            {
                return null;
            }
        }

        return text;
    }

    /// <summary>Names are the only text that is not ASCII, so Latin-1 serves for any legacy code page.</summary>
    public static string Decode(ReadOnlySpan<byte> bytes) =>
        (Utf8.IsValid(bytes) ? Encoding.UTF8 : Encoding.Latin1).GetString(bytes);

    private static (Encoding Encoding, int MarkBytes) EncodingOf(ReadOnlySpan<byte> head)
    {
        foreach (Encoding encoding in Marked)
        {
            if (head.StartsWith(encoding.Preamble))
            {
                return (encoding, encoding.Preamble.Length);
            }
        }

        return head switch
        {
            [> 0, 0, > 0, 0, ..] => (Encoding.Unicode, 0),
            [0, > 0, 0, > 0, ..] => (Encoding.BigEndianUnicode, 0),
            _ => (Encoding.UTF8, 0),
        };
    }
}
