using Hil.Models;
using Hil.Models.Boards;

namespace Hil.Rig.Lockstep;

/// <summary>
/// Notices a CPU that leaves reset and runs what nothing has put there, before it has touched a chip. Without the ROM's
/// image such a crash is as consistent as any program.
/// </summary>
internal sealed class StartWatch(BoardDescription board, BusWiring wiring)
{
    // More than an 8086 prefetches beyond the end of a routine.
    private const int StrayPlaces = 8, CyclesWatched = 4000;

    private readonly bool canTell = board.TestRom is not null && wiring.AddressMask == board.Cpu.LastAddress;
    private readonly HashSet<uint> written = [], strays = [];
    private uint firstStray;
    private int cyclesLeft;
    private bool isOver;

    /// <summary>The first address that it fetched from, outside the ROM and all that it had written.</summary>
    public uint? StrayedTo => strays.Count >= StrayPlaces ? firstStray : null;

    public bool SawReset { get; private set; }

    public void Watch(CycleWindow cycles, long from)
    {
        // A later reset is a warm one, with RAM that may well hold a program.
        isOver |= !canTell || (cyclesLeft == 0 && from > CyclesWatched);
        for (long index = from; index < cycles.Count && !isOver; index++)
        {
            ref readonly BusCycle cycle = ref cycles[index];
            if (cycle.Has(CycleMarks.InReset))
            {
                (cyclesLeft, SawReset) = (CyclesWatched, true);
            }
            else if (cyclesLeft > 0 && cycle.MovesData)
            {
                isOver = !Note(cycle) || --cyclesLeft == 0;
            }
        }
    }

    /// <summary>Returns whether there is more to learn.</summary>
    private bool Note(in BusCycle cycle)
    {
        PartDescription? part = Place.Of(board, cycle.Address)?.Part;
        uint word = cycle.Address >> 1;
        if (cycle.Kind == CycleKind.Write)
        {
            written.Add(word);
        }
        else if (cycle.Kind == CycleKind.Fetch && part?.Model != "rom" && !written.Contains(word))
        {
            firstStray = strays.Count == 0 ? cycle.Address : firstStray;
            strays.Add(word);
        }

        return strays.Count < StrayPlaces
            && cycle.Kind != CycleKind.IoWrite && !(cycle.Kind == CycleKind.Write && part is { IsMemory: false });
    }
}
