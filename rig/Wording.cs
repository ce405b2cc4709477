namespace Hil.Rig;

/// <summary>Small pieces of the sentences in results.</summary>
internal static class Wording
{
    public static string Count(long count, string noun) => count == 1 ? $"1 {noun}" : $"{count:N0} {noun}s";

    public static string Level(bool high) => high ? "high" : "low";

    public static List<int> BitsOf(uint mask)
    {
        List<int> bits = [];
        for (; mask != 0; mask &= mask - 1)
        {
            bits.Add((int)uint.TrailingZeroCount(mask));
        }

        return bits;
    }

    /// <summary>Numbered lines with runs shortened: <c>A0-A7, A9</c>.</summary>
    public static string Lines(string prefix, uint mask)
    {
        (List<int> firsts, List<int> lasts) = (BitsOf(mask & ~(mask << 1)), BitsOf(mask & ~(mask >> 1)));
        string[] runs = new string[firsts.Count];
        for (int i = 0; i < runs.Length; i++)
        {
            runs[i] = firsts[i] == lasts[i] ? $"{prefix}{firsts[i]}" : $"{prefix}{firsts[i]}-{prefix}{lasts[i]}";
        }

        return string.Join(", ", runs);
    }
}
