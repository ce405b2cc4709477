namespace Hil.Rig.Reports;

/// <summary>Wording that every report of a result shares.</summary>
internal static class ResultText
{
    public static string Id(this Verdict verdict) => verdict.ToString().ToLowerInvariant();

    public static string Heading(this Verdict verdict) => verdict.ToString().ToUpperInvariant();

    public static string Counts(this Result result)
    {
        (long Count, string Noun)[] counts =
        [
            (result.Samples, "sample"), (result.Cycles, "bus cycle"), (result.Instructions, "instruction"),
            (result.Interrupts, "interrupt"),
        ];
        return string.Join(", ", counts.Where(one => one.Count > 0).Select(one => Wording.Count(one.Count, one.Noun)));
    }

    public static string Title(this Suspect suspect) => suspect.Name + (suspect.Bit is { } bit ? $", bit {bit}" : "")
        + (suspect.Designators.Count > 0 ? $" ({string.Join(", ", suspect.Designators)})" : "");
}
