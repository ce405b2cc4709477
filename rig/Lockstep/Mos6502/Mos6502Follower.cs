using System.Runtime.CompilerServices;
using Hil.Models;
using Hil.Models.Cpus;

namespace Hil.Rig.Lockstep;

internal sealed class Mos6502Follower : Follower<Mos6502State, bool>
{
    private const int StallLength = 32;

    private readonly Mos6502<CapturedBus> cpu;
    private readonly CmosSigns cmos;
    private readonly bool hasSync;
    private readonly bool hasReadWrite;
    private readonly bool hasReset;
    private readonly CycleKind fetchKind;
    private readonly CycleKind readKind;
    private readonly CycleKind writeKind;
    private bool resetIsDue;

    public Mos6502Follower(FollowerContext context)
        : base(context)
    {
        cpu = new Mos6502<CapturedBus>(new CapturedBus(this));
        hasSync = context.Decoder.Has(Mos6502Pins.Sync);
        hasReadWrite = context.Decoder.Has(Mos6502Pins.ReadWrite);
        hasReset = context.Decoder.Has(Mos6502Pins.Reset);
        (readKind, writeKind) = hasReadWrite ? (CycleKind.Read, CycleKind.Write) : (CycleKind.Memory, CycleKind.Memory);
        fetchKind = hasSync ? CycleKind.Fetch : readKind;
        cmos = new CmosSigns(Cycles, hasSync);
    }

    public override bool SeesBoundaries => hasSync;

    protected override ref Mos6502State CpuState => ref cpu.State;

    protected override ref bool OwnState => ref resetIsDue;

    public override bool CanStartAt(long index) => Cycles[index].Kind == fetchKind;

    public override void ForgetRegisters() => cpu.State = Mos6502State.Unknown;

    public override string? Impostor() => cmos.Explains(Judge.Entry, cpu.State) ? "65C02" : null;

    public override int StalledCycles(long index)
    {
        int count = hasSync ? 0 : Cycles.RepeatingReads(index, 1, 256);
        while (hasSync && count < 256 && Cycles[index + count].Kind == readKind)
        {
            count++;
        }

        // The end of the stall may be the start of the reset sequence, but a run that long is no instruction at any point.
        return count >= StallLength ? count - 2 : 0;
    }

    public override ResetEvidence ResetAt(long index)
    {
        if (Cycles[index].Kind != fetchKind || Cycles[index + 7].Kind != fetchKind)
        {
            return ResetEvidence.None;
        }

        for (int i = 1; i < 7; i++)
        {
            if (Cycles[index + i].Kind != readKind)
            {
                return ResetEvidence.None;
            }
        }

        // No instruction makes seven reads, and none reads FFFC and FFFD and then jumps there.
        Bits vector = Judge.Shown(Cycles[index + 5]);
        bool released = JustReleased(index, 4);
        bool readsVector = vector.Conflicts(0xFFFC) == 0 && Judge.Shown(Cycles[index + 6]).Conflicts(0xFFFD) == 0
            && Judge.Shown(Cycles[index + 7]).Conflicts((uint)((Cycles[index + 6].Data << 8) | Cycles[index + 5].Data)) == 0;
        if (
            hasSync
                ? released || (hasReadWrite && StalledCycles(index - StallLength) > 0 && !hasReset)
                : readsVector && vector.IsKnown)
        {
            return ResetEvidence.Certain;
        }

        bool plausible = hasSync
            ? hasReadWrite
            : released && readsVector && Cycles[index].Data == Cycles[index + 1].Data && Cycles.RepeatingReads(index, 8, 16) < 16;
        return plausible ? ResetEvidence.Possible : ResetEvidence.None;
    }

    protected override void Begin(bool fromReset) => (cpu.State, resetIsDue) = (Mos6502State.Unknown, fromReset);

    protected override void Follow()
    {
        if (!hasSync || !hasReadWrite)
        {
            Checkpoint();
        }

        if (resetIsDue)
        {
            resetIsDue = false;
            Label(StepKind.Reset, StepLabel.Reset);
            cpu.Reset();
            Judge.Entry.Length = 0;
            return;
        }

        cpu.Step();
        ref TraceEntry entry = ref Judge.Entry;
        if (entry.Kind != StepKind.Instruction)
        {
            entry.Length = 0;
            return;
        }

        Mos6502Opcode opcode = Mos6502Opcodes.Decode((byte)entry.Bytes);
        entry.Length = Math.Min(entry.Length, opcode.Length);
        if (!opcode.Documented || !hasSync)
        {
            CheckUnusual(opcode, entry.FirstCycle);
        }

        if (hasSync && Cycles[Cursor].Kind is not (CycleKind.Fetch or CycleKind.End))
        {
            Judge.Lose(Cycles[Cursor], "the instruction should have ended, but SYNC did not rise for the next");
        }
    }

    private void CheckUnusual(Mos6502Opcode opcode, long first)
    {
        if (!opcode.Documented)
        {
            cmos.Note(first);
        }

        if (cpu.State.Jammed)
        {
            Judge.Lose(Cycles[first], "the CPU fetched an opcode that stops it until reset", DivergenceKind.Jam);
        }
        else if (hasSync)
        {
            return;
        }
        else if (IsLockingOn && !opcode.Documented)
        {
            Judge.Lose(Cycles[first], "unlikely to be code");
        }
        else if (
            opcode.Length == 1
            && opcode.Operation is not (Mos6502Operation.BRK or Mos6502Operation.RTS or Mos6502Operation.RTI)
            && Cycles[Cursor].Kind != CycleKind.End
            && Cycles[first + 1].Data != Cycles[Cursor].Data
            && (Cursor == first + 2 || Judge.IsScout))
        {
            // Such an instruction reads the next opcode, and then the CPU reads it again.
            Judge.Lose(Cycles[Cursor], "two reads in a row of the next opcode gave different bytes");
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref readonly BusCycle Take(CycleKind kind, ref Bits address)
    {
        ref readonly BusCycle cycle = ref Cycles[Cursor++];
        if (cycle.Kind != kind)
        {
            LoseAt(cycle, kind);
        }

        Judge.Settle(cycle, ref address);
        return ref cycle;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void LoseAt(in BusCycle cycle, CycleKind expected) => Judge.Lose(cycle, (expected, cycle.Kind) switch
    {
        (_, CycleKind.Fetch) => "SYNC rose before the instruction should have ended",
        (CycleKind.Write, _) => "the CPU should have written, but RW stayed high",
        (_, CycleKind.Write) => "the CPU should have read, but RW was low",
        _ => "an instruction should have started, but SYNC stayed low",
    });

    // An interrupt fetches an opcode, ignores it, and pushes its address and the flags. BRK alone also makes three writes.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Interrupts() =>
        Cycles[Cursor + 2].Kind == writeKind
        && Cycles[Cursor + 3].Kind == writeKind
        && Cycles[Cursor + 4].Kind == writeKind
        && PushesItsOwnAddress();

    private bool PushesItsOwnAddress()
    {
        Bits pc = cpu.State.Pc.Learn(Judge.Shown(Cycles[Cursor]));
        Bits pushed = (uint)((Cycles[Cursor + 2].Data << 8) | Cycles[Cursor + 3].Data);
        uint pushedBits = Cycles[Cursor + 4].Data & (Mos6502State.Break | Mos6502State.Spare);
        bool interrupts;
        if (hasReadWrite)
        {
            interrupts = Cycles[Cursor].Data != 0
                || (pc.IsKnown && (pushed == pc || pushed == pc + 2) ? pushed == pc : (pushedBits & Mos6502State.Break) == 0);
        }
        else
        {
            interrupts =
                Cycles[Cursor].Data == Cycles[Cursor + 1].Data
                && pushedBits == Mos6502State.Spare
                && pc.Conflicts(pushed) == 0
                && Cycles[Cursor + 7].Kind == fetchKind
                && Cycles[Cursor + 5].Kind == readKind
                && Cycles[Cursor + 6].Kind == readKind
                && (pc.IsKnown || Decide());
        }

        if (interrupts)
        {
            Label(StepKind.Interrupt, StepLabel.Interrupt);
        }

        return interrupts;
    }

    private Bits TakesNmiVector(bool mustBeNmi)
    {
        Bits nmi = mustBeNmi ? 1u : Judge.Shown(Cycles[Cursor]).Bit(2) ^ 1u;
        if (nmi.IsKnown && Judge.Entry.Kind == StepKind.Interrupt)
        {
            Label(StepKind.Interrupt, nmi.Value != 0 ? StepLabel.Nmi : StepLabel.Irq);
        }

        return nmi;
    }

    private readonly struct CapturedBus(Mos6502Follower follower) : IMos6502Bus
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public byte Fetch(ref Bits pc)
        {
            Judge judge = follower.Judge;
            Bits expected = judge.Entry.Pc = pc;
            ref readonly BusCycle cycle = ref follower.Take(follower.fetchKind, ref pc);
            if (!expected.IsKnown)
            {
                judge.Entry.Pc = expected.Learn(pc);
            }

            judge.Entry.Bytes = (byte)cycle.Data;
            judge.Entry.Length = 1;
            judge.Read(cycle, pc, (byte)cycle.Data);
            return (byte)cycle.Data;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Bits ReadCode(ref Bits pc)
        {
            ref readonly BusCycle cycle = ref follower.Take(follower.readKind, ref pc);
            follower.Judge.Entry.Append((byte)cycle.Data);
            return follower.Judge.Read(cycle, pc, (byte)cycle.Data);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Bits Read(ref Bits address)
        {
            ref readonly BusCycle cycle = ref follower.Take(follower.readKind, ref address);
            return follower.Judge.Read(cycle, address, (byte)cycle.Data);
        }

        public Bits Write(ref Bits address, Bits data)
        {
            ref readonly BusCycle cycle = ref follower.Take(follower.writeKind, ref address);
            return follower.Judge.Write(cycle, address, data, (byte)cycle.Data);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public bool Interrupts(in Mos6502State state) => follower.Interrupts();

        public Bits TakesNmiVector(bool mustBeNmi) => follower.TakesNmiVector(mustBeNmi);

        public bool Continues() =>
            follower.hasSync ? follower.Cycles[follower.Cursor].Kind != CycleKind.Fetch : follower.Decide();
    }
}
