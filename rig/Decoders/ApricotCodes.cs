using Hil.Models;
using Hil.Models.Boards.Apricot;

namespace Hil.Rig.Decoders;

/// <summary>The codes on the Apricot's keyboard cable, from the Keyboard chapter of its Technical Reference Manual.</summary>
internal static class ApricotCodes
{
    public const double Baud = ApricotKeyboard.Baud;

    public static IReadOnlyList<string> Names { get; } = ["apricot-keyboard", "apricot-system"];

    public static Func<byte, string> For(string name)
    {
        bool ledsFollow = false;
        string FromSystem(byte code)
        {
            (bool isLeds, ledsFollow) = (ledsFollow, !ledsFollow && code == ApricotKeyboard.SetLeds);
            return isLeds ? $"LEDs {code:B8}" : ToKeyboard(code);
        }

        return name == Names[0] ? FromKeyboard
            : name == Names[1] ? FromSystem
            : throw new InputException($"--codes {name}: use {string.Join(" or ", Names)}.");
    }

    private static string FromKeyboard(byte code) => code switch
    {
        >= 0x01 and <= 0x60 => $"{Key(code)} down",
        >= 0x70 and <= 0x7F => $"mouse data {code & 15:X}",
        0x80 => "RAM test failed",
        >= 0x81 and <= 0xE0 => $"{Key(code - 0x80)} up",
        0xE9 => "ROM test failed",
        0xEA => "X-on",
        0xEB => "X-off",
        0xEC => "reset request",
        0xED => "time follows",
        0xEE => "date follows",
        0xEF => "mouse data follows",
        >= 0xF0 and <= 0xF9 => $"clock digit {code & 15}",
        0xFA => "invalid clock data",
        0xFB => "acknowledge",
        _ => "unassigned",
    };

    private static string Key(int code) => code switch
    {
        <= 8 => $"key {code:X2} (switch {code})",
        <= 14 => $"key {code:X2} (membrane key {code - 8})",
        _ => $"key {code:X2} (switch {code - 6})",
    };

    private static string ToKeyboard(byte code) => code switch
    {
        >= 0x20 and < 0x7F => $"display '{(char)code}'",
        >= 0x01 and <= 0x7F => $"display character {code:X2}",
        >= 0x80 and <= 0xCF => $"cursor to line {((code - 0x80) / 40) + 1}, column {((code - 0x80) % 40) + 1}",
        0xD0 => "clear the display",
        0xD1 => "cursor left",
        0xD2 => "cursor right",
        0xD3 => "cursor on",
        0xD4 => "cursor off",
        0xD5 => "display on",
        0xD6 => "display off",
        0xE0 => "query",
        0xE1 => "send the time and date",
        0xE2 => "show the time and date",
        0xE3 => "LEDs follow",
        0xE4 => "time and date follow",
        0xE5 => "mouse on",
        0xE6 => "mouse off",
        0xE7 => "run diagnostics",
        0xE8 => "reset",
        >= 0xF0 and <= 0xF9 => $"clock digit {code & 15}",
        _ => "unassigned",
    };
}
