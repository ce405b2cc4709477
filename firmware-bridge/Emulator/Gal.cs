using System.Text.RegularExpressions;

namespace Hil.Bridge.Emulator;

/// <summary>
/// A GAL22V10 that runs the very equations that are burned into the pod's. Levels are a word with pin n in bit n.
/// Not modelled: propagation delay.
/// </summary>
internal sealed partial class Gal
{
    private readonly Dictionary<string, (uint Mask, bool ActiveLow)> pins = [];
    private readonly List<(uint Pin, bool ActiveLow, bool Registered, Product[] Sum)> outputs = [];
    private readonly List<(uint Pin, Product[] Sum)> enables = [];

    // The pod's states are few, and each recurs millions of times. The key is the levels, with bit 0 for a clock edge.
    private readonly (uint Key, uint Levels)[] known = new (uint, uint)[1 << 12];

    public Gal(string source)
    {
        string[] lines = [.. source[..source.IndexOf("DESCRIPTION", StringComparison.Ordinal)].Split('\n')
            .Select(line => line.Split(';')[0].Trim()).Where(line => line.Length > 0)];
        foreach ((int i, string name) in string.Join(' ', lines[2..4]).Split(' ', StringSplitOptions.RemoveEmptyEntries).Index())
        {
            pins[name.TrimStart('/')] = (1u << (i + 1), name[0] == '/');
        }

        foreach (Match equation in lines[4..].Select(line => Equation().Match(line)))
        {
            (uint mask, bool activeLow) = pins[equation.Groups[1].Value];
            Product[] sum = [.. equation.Groups[3].Value.Split('+').Select(ParseProduct)];
            if (equation.Groups[2].Value == "E")
            {
                enables.Add((mask, sum));
            }
            else
            {
                outputs.Add((mask, activeLow, equation.Groups[2].Value == "R", sum));
            }
        }

        Array.Fill(known, (uint.MaxValue, 0u));
    }

    /// <summary>An output that is switched off reads high, as the board's pull-ups leave it.</summary>
    public uint Levels { get; private set; }

    public uint this[string pin] => pins[pin].Mask;

    public bool IsHigh(uint pin) => (Levels & pin) != 0;

    /// <summary>
    /// Sets the inputs under the mask, first clocking the registers with the old levels if asked, and lets it settle.
    /// </summary>
    public void Apply(uint mask, uint levels, bool clock = false)
    {
        if (clock)
        {
            Step(Levels | 1);
        }

        Step((Levels & ~mask) | (levels & mask));
    }

    [GeneratedRegex(@"^/?(\w+)(?:\.([RTE]))?\s*=(.+)$")]
    private static partial Regex Equation();

    private static bool IsTrue(Product[] sum, uint levels) =>
        Array.Exists(sum, product => (levels & product.Mask) == product.Levels);

    private Product ParseProduct(string text) =>
        text.Split('*', StringSplitOptions.TrimEntries)
            .Aggregate(default(Product), (product, factor) =>
            {
                (uint mask, bool activeLow) = pins[factor.TrimStart('/')];
                return new Product(product.Mask | mask, product.Levels | (activeLow == (factor[0] == '/') ? mask : 0));
            });

    private void Step(uint key)
    {
        ref (uint Key, uint Levels) slot = ref known[(key * 0x9E3779B1) >> 20];
        slot = slot.Key == key ? slot : (key, Evaluate(key & ~1u, registered: (key & 1) != 0));
        Levels = slot.Levels;
    }

    private uint Evaluate(uint before, bool registered)
    {
        uint levels = before;
        foreach ((uint pin, bool activeLow, _, Product[] sum) in outputs.Where(output => output.Registered == registered))
        {
            bool floats = enables.Exists(enable => enable.Pin == pin && !IsTrue(enable.Sum, before));
            levels = floats || IsTrue(sum, before) != activeLow ? levels | pin : levels & ~pin;
        }

        return registered || levels == before ? levels : Evaluate(levels, registered: false);
    }

    private readonly record struct Product(uint Mask, uint Levels);
}
