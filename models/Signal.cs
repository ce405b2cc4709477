namespace Hil.Models;

/// <summary>
/// A pin that an analyser can be clipped to. Its level at the chip is bit <paramref name="Bit"/> of a pin word.
/// </summary>
/// <param name="Aliases">Other names for the same pin, without active-low marks.</param>
internal sealed record Signal(string Name, int Bit, bool ActiveLow = false, params string[] Aliases)
{
    public ulong Mask => 1UL << Bit;

    /// <summary>Numbered lines such as D0-D7, with the other prefixes that they go by.</summary>
    public static IEnumerable<Signal> Bus(string prefix, int first, int count, int firstBit, params string[] otherPrefixes)
    {
        for (int i = 0; i < count; i++)
        {
            string number = $"{first + i}";
            yield return new(prefix + number, firstBit + i, false, Array.ConvertAll(otherPrefixes, other => other + number));
        }
    }

    public static ulong MaskOf(IEnumerable<Signal> signals)
    {
        ulong mask = 0;
        foreach (Signal signal in signals)
        {
            mask |= signal.Mask;
        }

        return mask;
    }
}
