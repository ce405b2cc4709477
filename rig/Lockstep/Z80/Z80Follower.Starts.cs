using Hil.Models;
using Hil.Models.Cpus;

namespace Hil.Rig.Lockstep;

// Where following can begin. A Z80 makes no cycle for its reset: it falls silent, and then fetches from 0000.
internal sealed partial class Z80Follower
{
    private const int HaltedRun = 128;
    private const int StepsInDoubt = 2;
    private const int ShortestReset = 3;
    private const int PowerOnSilence = 1000;
    private const int MostStuckLines = 2;

    public override bool CanStartAt(long index)
    {
        // The last fetch before an interrupt may be that of a halted CPU, whose byte means nothing.
        bool afterPrefix = Cycles[Cycles.Before(index)] is { Kind: CycleKind.Fetch, Data: 0xCB or 0xDD or 0xED or 0xFD };
        return Cycles[index].Kind == CycleKind.Fetch && !afterPrefix && !IsInterrupt(Cycles.After(index));
    }

    public override ResetEvidence ResetAt(long index)
    {
        ref readonly BusCycle fetch = ref Cycles[index];
        bool hasLine = decoder.Has(Z80Pins.Reset);
        if (fetch.Kind != CycleKind.Fetch || (hasLine ? !fetch.Has(CycleMarks.InReset) : fetch.Has(CycleMarks.AfterGrant))
            || uint.PopCount(fetch.Address) > (hasLine ? MostStuckLines : 0) || fetch.Waits == ushort.MaxValue)
        {
            return ResetEvidence.None;
        }

        long silence = Cycles.IdleBefore(index);
        bool fellSilent = silence > Z80Cycles.LongestIdle + 1, followsNoise = Cycles[index - 1].Kind == CycleKind.Memory;
        if (ShowsClearedRegisters(index))
        {
            return fellSilent ? ResetEvidence.Certain
                : followsNoise || (hasLine && silence >= ShortestReset) ? ResetEvidence.Possible
                : ResetEvidence.None;
        }

        return hasLine && fellSilent ? ResetEvidence.Certain
            : (hasLine ? followsNoise : silence >= PowerOnSilence) ? ResetEvidence.Possible
            : ResetEvidence.None;
    }

    // A wrong value in an instruction that kept its shape is no reset, however the line reads, unless the bus then stops.
    public override bool MayBeResetting()
    {
        for (long index = Cursor; index < Cursor + 4; index++)
        {
            if (Cycles[index].Kind is CycleKind.Memory or CycleKind.End || ResetAt(index) != ResetEvidence.None)
            {
                return true;
            }
        }

        return Judge.Lost;
    }

    protected override void Begin(bool fromReset)
    {
        (cpu.State, doubts) = (Z80State.Unknown, default);
        if (!fromReset)
        {
            cpu.State.Halted = decoder.Has(Z80Pins.Halt) ? Cycles[Cursor].Has(CycleMarks.Halted) : LooksHalted(Cursor);
            doubts = new(StepsInDoubt, cpu.State.Halted);
        }
        else if (decoder.Has(Z80Pins.Reset) || ShowsClearedRegisters(Cursor))
        {
            cpu.Reset();
        }
    }

    /// <summary>PC, I and R are all zero, on enough lines to make that no accident.</summary>
    private bool ShowsClearedRegisters(long index) => uint.PopCount(decoder.Wiring.AddressMask) >= 8
        && Cycles[index].Address == 0 && Cycles[index + 1] is { Kind: CycleKind.Refresh, Address: 0 };

    private bool IsInterrupt(long index) => Cycles[index].Kind == CycleKind.Acknowledge
        || (Cycles[index].Kind == CycleKind.Fetch && Cycles.PushAt(Cycles.After(index)) && Repeats(Cycles.Before(index), index));

    private bool Repeats(long index, long next) => Cycles[index].Kind == CycleKind.Fetch && Cycles[next].Kind == CycleKind.Fetch
        && (Cycles[index].Address, Cycles[index].Data) == (Cycles[next].Address, Cycles[next].Data);

    private bool IsHaltedFetch(long index) =>
        Cycles.After(index) is var next && (Repeats(index, next) || Cycles[next].Kind is CycleKind.Acknowledge or CycleKind.End);

    // The same fetch over and over, up to an interrupt or for longer than any program repeats one opcode.
    private bool LooksHalted(long index)
    {
        int run = 0;
        for (; run < HaltedRun && Repeats(index, Cycles.After(index)); run++)
        {
            index = Cycles.After(index);
        }

        long next = Cycles.After(index);
        return run == HaltedRun
            || (run > 0 && (Cycles[next].Kind is CycleKind.Acknowledge or CycleKind.End || Cycles.PushAt(next)));
    }
}
