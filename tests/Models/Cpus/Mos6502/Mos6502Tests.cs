using Hil.Models;
using Hil.Models.Cpus;

namespace Hil.Tests.Models.Cpus;

/// <summary>What the vectors lack: interrupts, reset, undocumented opcodes and unknown state.</summary>
[TestClass]
public sealed class Mos6502Tests
{
    private const int IrqHandler = 0x8000, NmiHandler = 0x9000;

    [TestMethod]
    public void ResetReadsTheStackAndSetsTheMask()
    {
        Mos6502Bench bench = new();
        bench.Cpu.Reset();
        Assert.AreEqual(
            "0200 0200 01FF 01FE 01FD FFFC FFFD", string.Join(' ', bench.Cycles.Select(cycle => $"{cycle.Address:X4}")));
        Assert.IsFalse(bench.Cycles.Any(cycle => cycle.Write));
        Assert.AreEqual(
            ((Bits)0xA000u, (Bits)0xFCu, (Bits)Mos6502State.Mask), (bench.Cpu.State.Pc, bench.Cpu.State.S, bench.Cpu.State.P));
    }

    [TestMethod]
    [DataRow(0, 1, DisplayName = "by the penultimate cycle: after this instruction")]
    [DataRow(1, 2, DisplayName = "in the last cycle: after the next")]
    public void IrqIsPolledInThePenultimateCycle(int from, int instructions)
    {
        Mos6502Bench bench = new() { Irq = cycle => cycle >= from };
        Assert.AreEqual(instructions, Array.IndexOf(bench.Run(4), IrqHandler));
        CollectionAssert.AreEqual(new byte[] { 0x20, (byte)instructions, 0x02 }, bench.Memory[0x1FD..0x200]);
    }

    [TestMethod]
    public void CliAndSeiActOneInstructionLate()
    {
        Mos6502Bench bench = new(0x58, 0x78) { Irq = _ => true };
        bench.Cpu.State.P = Mos6502State.Mask;
        Assert.AreEqual(2, Array.IndexOf(bench.Run(3), IrqHandler));
        Assert.AreEqual(0x24, bench.Memory[0x1FD]);
    }

    [TestMethod]
    public void RtiUnmasksAtOnce()
    {
        Mos6502Bench bench = new(0x40) { Irq = _ => true };
        (bench.Cpu.State.P, bench.Cpu.State.S, bench.Memory[0x1FD]) = (Mos6502State.Mask, 0xFC, 0x00);
        Assert.AreEqual(IrqHandler, bench.Run(2)[1]);
    }

    [TestMethod]
    [DataRow(0, 1)]
    [DataRow(1, 2)]
    public void ATakenBranchDelaysAnIrqThatComesInItsSecondCycle(int from, int instructions) =>
        Assert.AreEqual(
            instructions, Array.IndexOf(new Mos6502Bench(0xD0, 0x10) { Irq = cycle => cycle >= from }.Run(4), IrqHandler));

    [TestMethod]
    public void NmiIsAnEdgeAndIgnoresTheMask()
    {
        Mos6502Bench bench = new() { Nmi = _ => true };
        bench.Cpu.State.P = Mos6502State.Mask;
        CollectionAssert.AreEqual(new[] { 0x201, NmiHandler, NmiHandler + 1, NmiHandler + 2, NmiHandler + 3 }, bench.Run(5));
    }

    [TestMethod]
    public void AnEarlyNmiTakesOverBrkAndKeepsItsBreakBit()
    {
        Mos6502Bench bench = new(0x00) { Nmi = cycle => cycle >= 3 };
        CollectionAssert.AreEqual(new[] { NmiHandler, NmiHandler + 1, NmiHandler + 2 }, bench.Run(3));
        CollectionAssert.AreEqual(new byte[] { 0x30, 0x02, 0x02 }, bench.Memory[0x1FD..0x200]);
    }

    [TestMethod]
    public void ALateNmiWaitsForTheHandlersFirstInstruction() =>
        CollectionAssert.AreEqual(
            new[] { IrqHandler, IrqHandler + 1, NmiHandler }, new Mos6502Bench(0x00) { Nmi = cycle => cycle >= 4 }.Run(3));

    [TestMethod]
    [DataRow(0x07, 0x06, 0x05, DisplayName = "SLO is ASL then ORA")]
    [DataRow(0x27, 0x26, 0x25, DisplayName = "RLA is ROL then AND")]
    [DataRow(0x47, 0x46, 0x45, DisplayName = "SRE is LSR then EOR")]
    [DataRow(0x67, 0x66, 0x65, DisplayName = "RRA is ROR then ADC")]
    [DataRow(0xC7, 0xC6, 0xC5, DisplayName = "DCP is DEC then CMP")]
    [DataRow(0xE7, 0xE6, 0xE5, DisplayName = "ISC is INC then SBC")]
    [DataRow(0xA7, 0xA5, 0xA6, DisplayName = "LAX is LDA then LDX")]
    public void ACombinedOpcodeDoesWhatItsTwoHalvesDo(int combined, int first, int second)
    {
        Random random = new(combined);
        Mos6502Bench one = new((byte)combined, 0x10), two = new((byte)first, 0x10, (byte)second, 0x10);
        for (int i = 0; i < 500; i++)
        {
            one.Cpu.State = two.Cpu.State = new() { Pc = 0x200, A = (uint)random.Next(256), P = (uint)random.Next(256) & 0xCF };
            one.Memory[0x10] = two.Memory[0x10] = (byte)random.Next(256);
            one.Run(1);
            two.Run(2);
            Assert.AreEqual(
                (two.Cpu.State.A, two.Cpu.State.X, two.Cpu.State.P, two.Memory[0x10]),
                (one.Cpu.State.A, one.Cpu.State.X, one.Cpu.State.P, one.Memory[0x10]));
        }
    }

    [TestMethod]
    [DataRow(0x0B, 0x81, 0x00, 0x80, 0x3C, 0x81, DisplayName = "ANC copies N to C")]
    [DataRow(0x4B, 0x13, 0x01, 0x09, 0x3C, 0x00, DisplayName = "ALR")]
    [DataRow(0x6B, 0x80, 0x01, 0xC0, 0x3C, 0xC1, DisplayName = "ARR: C is bit 6, V is bit 6 xor bit 5")]
    [DataRow(0x6B, 0xFF, 0x08, 0xD1, 0x3C, 0x09, DisplayName = "ARR corrects both digits in decimal mode")]
    [DataRow(0xCB, 0x35, 0x00, 0xF6, 0xFF, 0x80, DisplayName = "SBX subtracts without the carry")]
    [DataRow(0xEB, 0x06, 0x01, 0xF0, 0x3C, 0x81, DisplayName = "the second SBC")]
    public void UndocumentedImmediatesWithAF6AndX3C(int opcode, int operand, int flags, int a, int x, int flagsAfter)
    {
        Mos6502Bench bench = new((byte)opcode, (byte)operand);
        (bench.Cpu.State.A, bench.Cpu.State.X, bench.Cpu.State.P) = (0xF6, 0x3C, (uint)flags);
        bench.Run(1);
        Assert.AreEqual(
            ((Bits)(uint)a, (Bits)(uint)x, (Bits)(uint)flagsAfter), (bench.Cpu.State.A, bench.Cpu.State.X, bench.Cpu.State.P));
    }

    [TestMethod]
    [DataRow(0x03, 8)]
    [DataRow(0x13, 8)]
    [DataRow(0x1B, 7)]
    [DataRow(0x1C, 4)]
    [DataRow(0x14, 4)]
    [DataRow(0x83, 6)]
    [DataRow(0x93, 6)]
    [DataRow(0x9E, 5)]
    [DataRow(0xBB, 4)]
    public void UndocumentedOpcodesTakeTheCyclesOfTheirMode(int opcode, int cycles)
    {
        Mos6502Bench bench = new((byte)opcode, 0x10, 0x30);
        bench.Run(1);
        Assert.HasCount(cycles, bench.Cycles);
    }

    [TestMethod]
    public void AnUnstableOpcodeLeavesUnknownOnlyWhatVaries()
    {
        Mos6502Bench bench = new(0xAB, 0x3C);
        bench.Cpu.State.A = 0x0F;
        bench.Run(1);
        Assert.AreEqual(Bits.Of(0x0C, 0x30), bench.Cpu.State.X);
    }

    [TestMethod]
    public void NoOpcodeClaimsAWrongBitFromPartlyUnknownState()
    {
        Random random = new(6502);
        Mos6502Bench truth = new(), blind = new();
        Bits Hide(Bits value) => value.Forget((uint)(random.Next(256) & random.Next(256) & random.Next(256)));
        blind.Continues = () => truth.Cycles.Count > blind.Cycles.Count;
        random.NextBytes(truth.Memory);
        for (int i = 0; i < 8000; i++)
        {
            Bits Byte() => (uint)random.Next(256);
            Mos6502State state = new() { Pc = (uint)random.Next(0x200, 0x10000) };
            (state.A, state.X, state.Y, state.S, state.P) = (Byte(), Byte(), Byte(), Byte(), Byte() & 0xCF);
            truth.Memory.CopyTo(blind.Memory, 0);
            truth.Cycles.Clear();
            blind.Cycles.Clear();
            truth.Cpu.State = state;
            blind.Cpu.State = state with
            {
                A = Hide(state.A),
                X = Hide(state.X),
                Y = Hide(state.Y),
                S = Hide(state.S),
                P = Hide(state.P) & 0xCF,
            };
            truth.Run(1);
            blind.Run(1);

            (Mos6502State want, Mos6502State got) = (truth.Cpu.State, blind.Cpu.State);
            uint wrong = want.A.Conflicts(got.A) | want.X.Conflicts(got.X) | want.Y.Conflicts(got.Y) | want.S.Conflicts(got.S)
                | want.P.Conflicts(got.P) | want.Pc.Conflicts(got.Pc);
            Assert.AreEqual((0u, truth.Cycles.Count), (wrong, blind.Cycles.Count), $"opcode {truth.Cycles[0].Data:X2}");
        }
    }

    [TestMethod]
    [DataRow("A940", "LDA #$40")]
    [DataRow("0A", "ASL A")]
    [DataRow("D0F7", "BNE $0FF9")]
    [DataRow("B612", "LDX $12,Y")]
    [DataRow("8112", "STA ($12,X)")]
    [DataRow("6C3412", "JMP ($1234)")]
    [DataRow("DF3412", "DCP $1234,X")]
    public void Disassembles(string bytes, string text) =>
        Assert.AreEqual(text, Mos6502Disassembler.Disassemble(Convert.FromHexString(bytes), 0x1000));
}
