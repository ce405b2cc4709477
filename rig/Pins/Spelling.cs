using System.Text;

namespace Hil.Rig.Pins;

/// <summary>The ways in which people write a pin's name.</summary>
internal sealed class Spelling
{
    private static readonly string[][] Synonyms =
    [
        ["RW", "RNW"], ["RD", "RDS"], ["WR", "WDS"], ["RES", "RESET", "RST"], ["RDY", "READY"], ["CLK", "CLOCK"],
        ["PHI2", "PH2"], ["MREQ", "MRQ"], ["IORQ", "IOREQ"], ["RFSH", "REFRESH"], ["BUSRQ", "BUSREQ"], ["BUSAK", "BUSACK"],
        ["MIO", "MNIO"], ["IOM", "IONM"], ["DTR", "DTNR"],
    ];

    private static readonly string[] BusPrefixes =
        ["DB", "DATA", "DAT", "DATABUS", "AB", "ADDR", "ADR", "ADDRESS", "ADDRBUS", "ADDRESSBUS"];

    public Spelling(string name)
    {
        string leaf = name[(name.LastIndexOf('.') + 1)..];
        foreach (string text in (string[])[name, leaf])
        {
            string key = Key(text), unmarked = Key(WithoutLetterMark(text.Trim()));
            string withoutPrefix = key.StartsWith('N') ? key[1..] : key;
            Readings.AddRange(key, Usual(key), Usual(unmarked), Usual(withoutPrefix));
        }
    }

    /// <summary>Keys, from the name as written to the loosest reading of it.</summary>
    public List<string> Readings { get; } = [];

    /// <summary>Upper-case letters and digits alone, so that <c>/RD</c>, <c>rd#</c> and <c>~{RD}</c> are the same.</summary>
    public static string Key(string name)
    {
        StringBuilder letters = new();
        foreach (char c in name)
        {
            if (c is 'Φ' or 'φ' or 'ϕ' or 'Ø' or 'ø' or '∅')
            {
                letters.Append("PHI");
            }
            else if (c is >= '₀' and <= '₉' || char.IsLetterOrDigit(c))
            {
                letters.Append(c is >= '₀' and <= '₉' ? (char)(c - '₀' + '0') : char.ToUpperInvariant(c));
            }
        }

        // A07 is A7.
        string key = letters.ToString();
        return key is [.., >= 'A' and <= 'Z', '0', >= '0' and <= '9'] ? key.Remove(key.Length - 2, 1) : key;
    }

    /// <summary>The commonest key for the same pin.</summary>
    public static string Usual(string key)
    {
        string prefix = key.TrimEnd('0', '1', '2', '3', '4', '5', '6', '7', '8', '9');
        return Array.Find(Synonyms, group => Array.IndexOf(group, key) >= 0)?[0]
            ?? (prefix != key && Array.IndexOf(BusPrefixes, prefix) >= 0 ? key[0] + key[prefix.Length..] : key);
    }

    // As in NOTRD, RDBAR, RD_L, RDN and RDB.
    private static string WithoutLetterMark(string name) => name.ToUpperInvariant() switch
    {
        ['N', 'O', 'T', ..] => name[3..],
        [.., 'B', 'A', 'R'] => name[..^3],
        [.., ' ' or '_', 'L'] or [.., 'N' or 'B'] => name[..^1],
        _ => name,
    };
}
