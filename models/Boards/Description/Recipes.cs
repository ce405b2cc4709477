namespace Hil.Models.Boards;

/// <summary>A write, or with no value a read.</summary>
internal sealed record BusStep(bool Io, uint Address, byte? Value);

/// <summary>The accesses by which a bridge turns a switch of the memory map on and off.</summary>
internal sealed record SwitchRecipe(string Name, IReadOnlyList<BusStep> On, IReadOnlyList<BusStep> Off);

/// <summary>The accesses by which a bridge makes a chip assert one of the CPU's interrupt inputs, and let go of it.</summary>
/// <param name="From">The parts that must work for that, the source first.</param>
internal sealed record InterruptRecipe(
    Signal Line, IReadOnlyList<string> From, IReadOnlyList<BusStep> On, IReadOnlyList<BusStep> Off)
{
    /// <summary>What a Z80's acknowledge cycle then reads.</summary>
    public byte? Vector { get; init; }
}
