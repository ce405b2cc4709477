using Hil.Models.Chips;
using Hil.Models.Media;

namespace Hil.Models.Boards;

/// <summary>
/// The wiring between a board's chips. This class is all that a board file alone gets: interrupt outputs tied to the CPU.
/// A machine with more derives from it.
/// </summary>
internal class Glue(Board board)
{
    private static readonly Dictionary<string, Func<Board, Glue>> Machines = new()
    {
        ["acorn-system5"] = board => new AcornSystem5.System5Glue(board),
        ["apricot"] = board => new Apricot.ApricotGlue(board),
        ["pied-piper"] = board => new PiedPiper.PiperGlue(board),
    };

    public static IEnumerable<string> Names => Machines.Keys;

    /// <summary>Lines off the bus that a simulated capture includes, from <see cref="Cpus.CpuType.FirstBoardBit"/> up.</summary>
    public virtual IReadOnlyList<Signal> Signals => [];

    /// <summary>The present levels of <see cref="Signals"/>.</summary>
    public virtual ulong Pins => 0;

    /// <summary>Corrects <see cref="Pins"/> for a clock just past, where a line moves faster than the CPU's bus cycles.</summary>
    public virtual ulong Backdate(ulong pins, long clock) => pins;

    /// <summary>Those of <see cref="Signals"/> that a 6502 board pulls low during PHI2 of a read, and of a write.</summary>
    public virtual (ulong Read, ulong Write) Strobes => (0, 0);

    /// <summary>A 6502 board makes its wait states by holding the clock high, in reads and writes, and not with RDY.</summary>
    public virtual bool StretchesClock => false;

    public virtual IDisplay? Display => null;

    public virtual IKeyboard? Keyboard => null;

    public virtual IReadOnlyList<Drive> Drives => [];

    /// <summary>A disc command is under way, so a run of no set length should go on.</summary>
    public virtual bool IsUsingDisc => false;

    protected Board Board { get; } = board;

    public static Glue For(Board board) => board.Description.Glue is { } name ? Machines[name](board) : new Glue(board);

    /// <summary>Brings the chips up to the present and says which CPU inputs they assert.</summary>
    /// <param name="next">The CPU clock at which that may next change without an access.</param>
    public virtual CpuLines Update(out long next)
    {
        CpuLines lines = CpuLines.None;
        next = long.MaxValue;
        foreach (Part part in Board.ChipParts)
        {
            if (!part.IsDead)
            {
                next = Math.Min(next, part.Chip!.CatchUp());
                lines |= part.Chip.Interrupting ? part.Description.Interrupt : CpuLines.None;
            }
        }

        return lines;
    }

    /// <summary>The byte on the bus in one interrupt acknowledge cycle; unknown if nothing drives it.</summary>
    public virtual Bits Acknowledge() => Bits.UnknownByte;

    /// <summary>Breaks one of the board file's <c>nets</c> on a simulated board.</summary>
    public virtual void Cut(string net) =>
        throw new InputException($"--fault cut:{net}: no glue of {Board.Description.Id} carries it. Take it out of `nets`.");

    public virtual void Reset() => ForEachChip(chip => chip.Reset());

    /// <summary>See <see cref="IChip.Forget"/>.</summary>
    public virtual void Forget() => ForEachChip(chip => chip.Forget());

    protected Part PartOf(string id) => Board.Parts.FirstOrDefault(part => part.Id == id) ?? throw Lacks($"a part `{id}`");

    protected T ChipOf<T>(string id, string model)
        where T : class, IChip => PartOf(id).Chip as T ?? throw Lacks($"`model: {model}` for the part `{id}`");

    protected InputException Lacks(string what) => new(
        $"{Board.Description.Id}: `glue: {Board.Description.Glue}` needs {what}. "
        + "Add it to the board file, or leave the glue out.");

    private void ForEachChip(Action<IChip> action) => Array.ForEach(Board.ChipParts, part => action(part.Chip!));
}
