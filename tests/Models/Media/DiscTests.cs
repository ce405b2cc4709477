using Hil.Models;
using Hil.Models.Media;

namespace Hil.Tests.Models.Media;

[TestClass]
public sealed class DiscTests
{
    internal static readonly DiscGeometry Fm = new(DiscEncoding.Fm, 125_000, 300, 40, 1, 10, 256, 0, 3, null);
    internal static readonly DiscGeometry Mfm = new(DiscEncoding.Mfm, 250_000, 300, 80, 2, 10, 512, 1, 0, null);

    internal static byte[] RandomImage(int length)
    {
        byte[] image = new byte[length];
        new Random(length).NextBytes(image);
        return image;
    }

    [TestMethod]
    public void IdFieldsCarryTheCrcThatRealDiscsHave()
    {
        // The well-known first sector of a PC disc, and the CRC's own check value.
        Track track = RawImage.Read("a.img", new byte[512], Mfm)[0, 0]!;
        Assert.AreEqual("A1A1A1FE00000102CA6F", Convert.ToHexString(track.Read(track.Ids[0].Position - 3, 10)));
        Assert.AreEqual(0x29B1, Crc16.Of("123456789"u8));
    }

    [TestMethod]
    [DataRow("a.ssd", 102_400)]
    [DataRow("a.dsd", 409_600)]
    [DataRow("a.img", 819_200)]
    public void ARawImageSurvivesTheTracksAndImageDisk(string name, int length)
    {
        DiscGeometry geometry = name == "a.img" ? Mfm : Fm;
        byte[] image = RandomImage(length), imd = ImageDisk.Write(RawImage.Read(name, image, geometry));
        Assert.IsTrue(image.AsSpan().SequenceEqual(RawImage.Write(name, ImageDisk.Read("a.imd", imd, geometry))));
    }

    [TestMethod]
    public void ImageDiskKeepsOrderAndDamage()
    {
        byte[] imd = [.. "IMD 1.17: x\x1A"u8, 2, 0, 0, 3, 1, 7, 2, 5, 2, 0xAA, 0, 8, 0x55];
        Disc disc = ImageDisk.Read("a.imd", imd, Fm);
        IEnumerable<string> sectors = disc[0, 0]!.Sectors()
            .Select(sector => $"{sector.Id.Number} {sector.Data?[255]:X2} {sector.IsDeleted} {sector.HasDataError}");
        Assert.AreEqual("7 AA False False|2  False False|5 55 True True", string.Join('|', sectors));
        Assert.IsTrue(ImageDisk.Write(disc).AsSpan().EndsWith(imd.AsSpan(11)));
        Assert.Contains(".imd", Assert.ThrowsExactly<InputException>(() => RawImage.Write("b.ssd", disc)).Message);
    }

    [TestMethod]
    public void AMutatedImageDiskOpensOrIsRefused()
    {
        byte[] good = ImageDisk.Write(RawImage.Read("a.ssd", RandomImage(700), Fm with { Cylinders = 2 }));
        Random random = new(3);
        int refused = 0;
        for (int i = 0; i < 400; i++)
        {
            byte[] bad = good[..(i % 2 == 0 ? good.Length : random.Next(50, good.Length))];
            bad[random.Next(44, Math.Min(70, bad.Length))] = (byte)random.Next(256);
            try
            {
                Assert.IsGreaterThan(0, ImageDisk.Read("a.imd", bad, Fm).Cylinders);
            }
            catch (InputException)
            {
                refused++;
            }
        }

        Assert.IsInRange(100, 399, refused);
    }
}
