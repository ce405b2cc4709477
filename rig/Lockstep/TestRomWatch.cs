using Hil.Models;
using Hil.Models.Boards;

namespace Hil.Rig.Lockstep;

/// <summary>Keeps up with our test ROM during a lockstep: gives the reference its image, and times its stages.</summary>
internal sealed class TestRomWatch
{
    private const int MostEdits = 8;

    private readonly Reference reference;
    private readonly LockstepTally tally;
    private readonly CycleWindow cycles;
    private TestStage? checksumStage;
    private long skipped, resets, divergencesSeen;
    private int progressCompared, editsAccepted;

    public TestRomWatch(Target target, BusWiring wiring, Reference reference, LockstepTally tally, CycleWindow cycles)
    {
        (Target, this.reference, this.tally, this.cycles) = (target, reference, tally, cycles);
        (Finder, Start) = (TestRomFinder.For(target, wiring), new StartWatch(target.Board, wiring));
        Watchdog = new(target.Board, reference.Beacon) { ExpectsStart = Finder is not null && target.Roms.Count > 0 };
    }

    /// <summary>It gains the image once that has been recognised.</summary>
    public Target Target { get; private set; }

    public TestRomFinder? Finder { get; }

    public StartWatch Start { get; }

    public StageWatchdog Watchdog { get; }

    public double SamplesPerClock => cycles[cycles.Count - 1] is { Clock: > 0 } last ? (double)last.Sample / last.Clock : 1;

    /// <summary>Whether this may yet prove to be only a byte in which another build of the ROM differs.</summary>
    public bool MayTakeBack(Divergence divergence) => Finder is not null && divergence.Kind == DivergenceKind.ReadData;

    public void BeforeFollowing(long newFrom, bool isLast)
    {
        Start.Watch(cycles, newFrom);
        Finder?.Watch(cycles, newFrom, isLast);
        if (Finder is null || Target.Roms.Count > 0)
        {
            return;
        }

        if (reference.Beacon.Reached is not null && progressCompared != reference.Beacon.Progress)
        {
            progressCompared = reference.Beacon.Progress;
            Finder.Compare(reference.Board);
        }

        if (Finder.IsFound)
        {
            reference.Board.Program(Finder.Image);
            Target = Target with { Roms = [Finder.Image] };
            Note("our test ROM, recognised from its reads");
            Watchdog.ExpectsStart = true;
            checksumStage = Target.Board.TestRom!.Stages.FirstOrDefault(stage => stage.Part == Finder.Image.Part);
        }
    }

    /// <param name="gaps">How many pauses of the analyser have been crossed so far.</param>
    public void AfterFollowing(long samples, int gaps)
    {
        // A halted 8086 makes no cycles to count the time by.
        long last = cycles.Count - 1, unseen = tally.Unfollowed + tally.Idle + gaps;
        bool halted = cycles[last].Kind == CycleKind.Halt || cycles[last - 1].Kind == CycleKind.Halt;
        long clock = halted ? (long)(samples / SamplesPerClock) : Math.Max(cycles[last].Clock, tally.Cycles);
        Watchdog.Look(clock, wasBlind: tally.DivergenceCount == 0 && skipped != unseen && resets == tally.Resets);
        (skipped, resets) = (unseen, tally.Resets);
        StageStatus? checksum = checksumStage is null ? null : reference.Beacon.StatusOf(checksumStage.Code);
        if (checksumStage is not null && (checksum == StageStatus.Passed || (checksum is null && tally.Resets == 0)))
        {
            AcceptAnotherBuild(checksum is null ? "capture from reset to see its checksum" : "it passes its own checksum");
        }
    }

    // A few bytes that always differ from a guessed image prove nothing, unless the ROM's own checksum fails too.
    private void AcceptAnotherBuild(string why)
    {
        if (tally.DivergenceCount == divergencesSeen || tally.DivergenceCount > tally.Divergences.Count)
        {
            return;
        }

        Part rom = reference.Board[Finder!.Image.Part];
        int CellOf(Divergence read) => rom.FirstCell + Place.Of(Target.Board, read.Address.Value)!.Value.Index;
        bool IsEdit(Divergence read) => read is { Kind: DivergenceKind.ReadData, EarlierSample: null }
            && read.Mapping?.Part == rom.Id && reference.Confirmed.OfCell(CellOf(read)) == default;

        Divergence[] edits = [.. tally.Divergences.Where(IsEdit).DistinctBy(CellOf)];
        if (edits.Length > 0 && (editsAccepted += edits.Length) <= MostEdits)
        {
            tally.Context.RemoveRange(0, IsEdit(tally.Divergences[0]) ? tally.Context.Count : 0);
            tally.DivergenceCount -= tally.Divergences.RemoveAll(IsEdit);
            Array.ForEach(edits, read => reference.Board.Cells.Program(CellOf(read), (byte)read.Observed.Value));
            Note($"taken for another build, with {Wording.Count(edits.Length, "other byte")}: {why}");
        }

        divergencesSeen = tally.DivergenceCount;
    }

    private void Note(string note) => Target = Target with { RomNotes = [.. Target.RomNotes, note] };
}
