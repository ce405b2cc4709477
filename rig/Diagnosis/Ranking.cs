using Hil.Rig.Lockstep;
using Hil.Rig.Procedures.Testing;

namespace Hil.Rig.Diagnosis;

/// <summary>
/// Weighs each fault that parts could share against those parts being bad themselves. An explanation costs 1 for every
/// fault that it needs, so one buffer beats two RAMs, and one that foretells the wrong bytes costs less than one that
/// only allows them. A right read that it would have spoiled rules it out.
/// </summary>
internal sealed class Ranking
{
    private const double Foresight = 0.5, Intermittence = 0.5, Looseness = 0.2, AsGood = 0.68, AsGoodAsForesight = 0.25;
    private const double LeastShare = 0.75;
    private const int MostReadsWeighed = 96, MostRivals = 3;

    private readonly Observations seen;
    private readonly Symptom[] symptoms;
    private readonly Explanation[] explanations;

    public Ranking(Observations seen)
    {
        this.seen = seen;

        // One aliased trial may be a cell that failed at that moment.
        AliasTrial[] aliased = [.. seen.AliasTrials.Where(trial => trial.Aliased).GroupBy(trial => trial.Line)
            .Where(line => line.DistinctBy(trial => trial.Address).Count() > 1).SelectMany(line => line)];
        symptoms =
        [
            .. seen.Wrong.Select(read => read.Mapping!.Part).Concat(aliased.Select(trial => trial.Region.Part.Id))
                .Concat(seen.Mute).Concat(seen.Failed).Distinct().Select(part => new Symptom(
                    part,
                    Spread([.. seen.Wrong.Where(read => read.Mapping!.Part == part)]),
                    [.. aliased.Where(trial => trial.Region.Part.Id == part)])),
        ];
        explanations = symptoms.Length == 0 ? [] :
        [
            .. SilenceHypotheses.Of(seen).Concat(DataHypotheses.Of(seen)).Concat(AddressHypotheses.Of(seen))
                .Select(Weigh).OfType<Explanation>().OrderBy(one => one.Cost).DistinctBy(one => one.Suspect.Name),
        ];
    }

    /// <summary>The best explanation is something shared, and not the failing parts themselves.</summary>
    public bool BlamesSomethingShared => explanations is [var best, ..] && best.Cost < symptoms.Length;

    public IEnumerable<string> FailingParts => symptoms.Select(symptom => symptom.Part);

    /// <param name="own">What is to be said against each failing part itself, under its id.</param>
    public IReadOnlyList<Suspect> Rank(IReadOnlyList<Suspect> own)
    {
        double least = BlamesSomethingShared ? explanations[0].Cost : symptoms.Length;
        double margin = BlamesSomethingShared && explanations[0].Foretells ? AsGoodAsForesight : AsGood;
        Explanation[] close = [.. explanations.Where(one => one.Cost <= least + margin)];
        if (!BlamesSomethingShared)
        {
            Suspect[] rivals = [.. close.Where(one => own.All(part => part.Name != one.Suspect.Name)).Take(MostRivals)
                .Select(one => one.Suspect)];
            return [.. own.Select(part => Hedge(part, [.. close.Where(one => one.Parts.Contains(part.Name))
                .Select(one => one.Suspect).Intersect(rivals)])), .. rivals];
        }

        // A part on its own takes its place among the others by cost. Several of them are beaten outright.
        Explanation best = close[0];
        Explanation[] itself = best.Parts is [var only]
            ? [.. own.Where(part => part.Name == only).Take(1)
                .Select(part => new Explanation(part, symptoms.Length, [only], _ => false))]
            : [];
        Suspect[] others =
            [.. close.Skip(1).Take(MostRivals).Concat(itself).OrderBy(one => one.Cost).Select(one => one.Suspect)];
        return [.. new[] { Hedge(best.Suspect, others) }.Concat(others)
            .Concat(own.Where(part => !best.Parts.Contains(part.Name) && !best.Disturbs(part.Name)))
            .DistinctBy(suspect => (suspect.Name, suspect.Bit))];
    }

    /// <summary>Says that the rivals fit too, and puts first the measurement that would separate the nearest of them.</summary>
    public static Suspect Hedge(Suspect first, IReadOnlyList<Suspect> rivals) => rivals.Count == 0 ? first : first with
    {
        Reason = $"{first.Reason} The evidence cannot tell this from {string.Join(" or ", rivals.Select(rival => rival.Name))}.",
        Next = $"Change nothing until they are told apart. "
            + $"For {first.Name}: {first.Next} For {rivals[0].Name}: {rivals[0].Next}",
    };

    private static Divergence[] Spread(Divergence[] reads) =>
        [.. reads.Where((_, i) => i % ((reads.Length / MostReadsWeighed) | 1) == 0)];

    // A byte of memory that is right but for one bit came from its own cell, and not from nowhere.
    private Fit FitOf(Hypothesis hypothesis, Divergence read) => hypothesis.Fits(read) is var fit && fit == Fit.Loosely
        && uint.PopCount(read.Differing) == 1 && read.Observed.Value is not (0 or 0xFF)
        && seen.Board.FindPart(read.Mapping!.Part)!.IsMemory ? Fit.No : fit;

    private Explanation? Weigh(Hypothesis hypothesis)
    {
        (Symptom Symptom, Fit[] Fits)[] weighed =
            [.. symptoms.Select(symptom => (symptom, Array.ConvertAll(symptom.Reads, read => FitOf(hypothesis, read))))];
        (Symptom Symptom, Fit[] Fits)[] Explained(Fit least) =>
            [.. weighed.Where(one => one.Fits.Length + one.Symptom.Aliased.Length > 0
            ? one.Fits.Count(fit => fit >= least) + one.Symptom.Aliased.Count(hypothesis.Aliases)
                >= LeastShare * (one.Fits.Length + one.Symptom.Aliased.Length)
            : least == Fit.Loosely
            && (seen.Mute.Contains(one.Symptom.Part) ? hypothesis.Silences : hypothesis.Disturbs)(one.Symptom.Part))];

        (Symptom Symptom, Fit[] Fits)[] explained = Explained(Fit.Loosely);
        bool comesAndGoes = explained.Length > 0 && hypothesis.IsContradicted();
        explained = !comesAndGoes ? explained : hypothesis.CanBeIntermittent ? Explained(Fit.Exactly) : [];
        if (explained.Length == 0)
        {
            return null;
        }

        Divergence[] exact = [.. explained.SelectMany(one => one.Symptom.Reads.Where((_, i) => one.Fits[i] == Fit.Exactly))];
        int aliases = explained.Sum(one => one.Symptom.Aliased.Count(hypothesis.Aliases)),
            places = exact.DistinctBy(read => read.Address).Count();
        bool flaky = exact.Any(seen.IsFlaky), byteRight = hypothesis.MovesAddresses
            && exact.Any(read => uint.PopCount(read.Differing) > 1);

        // A cell that fails again and again, or always, is a bad cell.
        if (comesAndGoes && !(places >= 3 && (flaky || explained.Length > 1)) && !(flaky && places == exact.Length))
        {
            return null;
        }

        bool floats = hypothesis.MovesAddresses && !flaky && exact.All(seen.MayBeFloating);
        bool mostlyExact = explained.Any(one => one.Fits.Count(fit => fit == Fit.Exactly) * 2 > one.Fits.Length);
        bool foretells = aliases > 1
            || (mostlyExact && !floats && (places > 1 || byteRight || (hypothesis.MovesAddresses && flaky && !comesAndGoes)));

        // A RAM chip may be flaky all over, but a ROM that gives other bytes at other times is seldom the ROM's doing.
        bool inRom = exact.Any(read => seen.Board.FindPart(read.Mapping!.Part)!.Model == "rom");
        double cost = hypothesis.Cost + (symptoms.Length - explained.Length)
            + (comesAndGoes ? Intermittence - (foretells && inRom ? Foresight + Looseness + Looseness : 0) : foretells
            ? -Foresight : 0)
            + (hypothesis.CanBeIntermittent && exact.Length + aliases == 0 ? Looseness : 0)
            + (0.01 * explained.Sum(one => one.Fits.Count(fit => fit == Fit.No)
            + one.Symptom.Aliased.Count(trial => !hypothesis.Aliases(trial))));
        string[] parts = [.. explained.Select(one => one.Symptom.Part)];
        Divergence? example = exact.FirstOrDefault() ?? explained[0].Symptom.Reads.FirstOrDefault();
        return new Explanation(Describe(hypothesis.Suspect, parts, example, comesAndGoes), cost, parts, hypothesis.Disturbs)
        {
            Foretells = foretells,
        };
    }

    private Suspect Describe(Suspect suspect, string[] parts, Divergence? read, bool comesAndGoes)
    {
        string example = read is null ? ""
            : $": {seen.Hex(read.Address, read.IsIo)} gave {read.Observed.ToHex(2)} for {read.Expected.ToHex(2)}";
        return suspect with
        {
            Reason = (comesAndGoes ? "An intermittent fault, since such reads are right at other times. While it lasts: " : "")
                + $"{suspect.Reason} That explains what is wrong with {string.Join(", ", parts)}{example}.",
            Next = comesAndGoes ? $"{suspect.Next} Flex and cool the board meanwhile, or during `hil test --repeat`."
                : suspect.Next,
        };
    }

    private sealed record Symptom(string Part, Divergence[] Reads, AliasTrial[] Aliased);

    private sealed record Explanation(Suspect Suspect, double Cost, string[] Parts, Func<string, bool> Disturbs)
    {
        public bool Foretells { get; init; }
    }
}
