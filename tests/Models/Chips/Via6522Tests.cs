using Hil.Models;
using Hil.Models.Chips;

namespace Hil.Tests.Models.Chips;

[TestClass]
public sealed class Via6522Tests
{
    private const int PortB = 0, PortA = 1, DirectionB = 2, T1Low = 4, T1High = 5, T2Low = 8, T2High = 9, Shift = 10;
    private const int Auxiliary = 11, Peripheral = 12, Flags = 13, Enables = 14, QuietPortA = 15;

    private readonly ChipPair<Via6522> via = new(1e6, clock => new Via6522(clock));

    [TestMethod]
    public void TimerOneFreeRunsWithAPeriodOfNPlusTwo()
    {
        via.Write(Auxiliary, 0x40);
        Load(T1Low, 3);
        int[] expected = [3, 2, 1, 0, 0xFF, 3, 2, 1, 0, 0xFF, 3];
        CollectionAssert.AreEqual(expected, expected.Select(_ => via.Read(T1Low)).ToArray());
        Assert.AreEqual((Bits)3u, via.Predicted);
    }

    [TestMethod]
    [DataRow(T1Low, 0x40)]
    [DataRow(T2Low, 0x20)]
    public void AOneShotInterruptsOnceAndOnTime(int timer, int flag)
    {
        via.Write(Enables, 0x80 | flag);
        Load(timer, 300);
        Assert.AreEqual(via.Time.Now + 301, via.Chip.CatchUp());
        via.Wait(300);
        Assert.AreEqual((0, 0x80 | flag), (via.Read(Flags), via.Read(Flags)));
        via.Wait(5);
        via.Read(Flags);
        Assert.AreEqual((uint)(0x80 | flag), via.Predicted.Value);
        via.Read(timer);
        via.Wait(200_000);
        Assert.IsFalse(via.Chip.Interrupting);
    }

    [TestMethod]
    public void TimerOneMakesASquareWaveOnPb7AndTimerTwoCountsPb6()
    {
        via.Write(Auxiliary, 0xE0);
        Load(T2Low, 3);
        Load(T1Low, 8);
        Assert.AreEqual("00000000011111111110000000000",
            string.Concat(Enumerable.Range(0, 29).Select(_ => via.Read(PortB) >> 7)));
        for (int pulse = 1; pulse <= 3; pulse++)
        {
            via.Chip.PortB = 0xBF;
            via.Chip.PortB = 0xFF;
            Assert.AreEqual(pulse == 3 ? 0x20 : 0, via.Read(Flags) & 0x20);
        }
    }

    [TestMethod]
    [DataRow(0x18, 2)]
    [DataRow(0x14, 10)]
    public void ShiftsOutHighBitFirstAtItsRate(int mode, int clocksPerBit)
    {
        via.Write(T2Low, 3);
        via.Write(Auxiliary, mode);
        via.Write(Shift, 0xB4);
        List<(long Time, int Bit)> rises = [];
        for (bool was = true; (via.Read(Flags) & 4) == 0; was = via.Chip.Cb1)
        {
            if (!was && via.Chip.Cb1)
            {
                rises.Add((via.Time.Now, via.Chip.Cb2 ? 1 : 0));
            }
        }

        Assert.AreEqual(("10110100", 7L * clocksPerBit),
            (string.Concat(rises.Select(rise => rise.Bit)), rises[^1].Time - rises[0].Time));
        Assert.AreEqual(0xB4, via.Read(Shift));
    }

    [TestMethod]
    public void ShiftsInOnAnOutsideClock()
    {
        via.Write(Auxiliary, 0x0C);
        via.Read(Shift);
        foreach (char bit in "01101001")
        {
            Assert.AreEqual(0, via.Read(Flags) & 4);
            (via.Chip.Cb2, via.Chip.Cb1) = (bit == '1', false);
            via.Chip.Cb1 = true;
        }

        Assert.AreEqual((4, 0x69), (via.Read(Flags) & 4, via.Read(Shift)));
    }

    [TestMethod]
    public void PortALatchesAndHandshakes()
    {
        via.Write(Auxiliary, 1);
        via.Write(Peripheral, 0x08);
        via.Read(PortA);
        Assert.IsFalse(via.Chip.Ca2);
        (via.Chip.PortA, via.Chip.Ca1) = (0x41, false);
        via.Chip.PortA = 0x42;
        Assert.AreEqual((true, 0x41, 2), (via.Chip.Ca2, via.Read(QuietPortA), via.Read(Flags)));
        via.Write(Peripheral, 0x0A);
        Assert.AreEqual((0x42, false, 0, true), (via.Read(PortA), via.Chip.Ca2, via.Read(Flags), via.Chip.Ca2));
    }

    [TestMethod]
    public void AnIndependentFlagOutlivesAReadOfItsPort()
    {
        via.Write(Peripheral, 0x20);
        (via.Chip.Ca2, via.Chip.Cb2, via.Chip.PortB) = (false, false, 0x03);
        via.Write(DirectionB, 0xF0);
        via.Write(PortB, 0xA5);
        Assert.AreEqual((0xA3, Bits.Of(0xA0, 0x0F)), (via.Read(PortB), via.Predicted));
        via.Read(PortA);
        Assert.AreEqual(0x08, via.Read(Flags));
    }

    [TestMethod]
    public void AReferenceCountsOnlyOnAClockThatItCanTrust()
    {
        via.Reference.ClockIsConfirmed = false;
        Load(T1Low, 100);
        via.Wait(5);
        Assert.AreEqual((95, Bits.UnknownByte), (via.Read(T1Low), via.Predicted));
        Assert.AreEqual((94, (Bits)94u), (via.Read(T1Low), via.Predicted));
        via.LoseTrackOfTime();
        Assert.AreEqual((93, Bits.UnknownByte), (via.Read(T1Low), via.Predicted));
    }

    [TestMethod]
    public void RandomUseNeverSurprisesAReference()
    {
        Random random = new(6522);
        long known = 0;
        for (int i = 0; i < 300_000; i++)
        {
            int register = random.Next(16);
            switch (random.Next(200))
            {
                case 0: via.Reference.Forget(); break;
                case < 10: (via.Chip.Ca1, via.Chip.Cb1, via.Chip.Cb2) = (i % 2 == 0, i % 3 == 0, i % 5 < 2); break;
                case < 15: (via.Chip.PortA, via.Chip.PortB, via.Chip.Ca2) = ((byte)i, (byte)(i >> 1), i % 2 == 0); break;
                case < 30: via.Wait(random.Next(40)); break;
                case < 80:
                    via.Write(register, register is T1High or T2High or 7 ? 0 : random.Next(i % 2 == 0 ? 256 : 20));
                    break;
                default:
                    via.Read(register);
                    known += register is T1Low or T2Low && via.Predicted.IsKnown ? 1 : 0;
                    break;
            }
        }

        Assert.IsGreaterThan(3000, known);
    }

    private void Load(int timer, int count)
    {
        via.Write(timer, count & 0xFF);
        via.Write(timer + 1, count >> 8);
    }
}
