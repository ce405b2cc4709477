namespace Hil.Models.Media;

/// <summary>
/// ImageDisk <c>.imd</c>: a comment ended by 1A, then each track with its sector order and each sector's condition.
/// </summary>
internal static class ImageDisk
{
    private const byte EndOfComment = 0x1A, HasCylinderMap = 0x80, HasHeadMap = 0x40;
    private const int FirstMfmMode = 3, LastMode = 5;

    // A sector's record type, less one.
    private const int Compressed = 1, Deleted = 2, DataError = 4;

    public static bool Recognises(ReadOnlySpan<byte> image) => image.StartsWith("IMD "u8);

    public static Disc Read(string name, byte[] image, DiscGeometry geometry)
    {
        int at = Array.IndexOf(image, EndOfComment) + 1;
        InputException Damaged(string problem) =>
            new($"{name}: at byte {at}, {problem}. The image is damaged: get another copy.");
        byte[] Take(int count) =>
            at + count <= image.Length ? image[at..(at += count)] : throw Damaged("the file ends in the middle of a track");

        Disc disc = new(geometry);
        while (at > 0 && at < image.Length)
        {
            byte[] header = Take(5);
            (int mode, byte cylinder, byte side, int count, byte sizeCode) =
                (header[0], header[1], (byte)(header[2] & 0x3F), header[3], header[4]);
            if (mode > LastMode || side > 1 || sizeCode > 6)
            {
                throw Damaged("a track's header is not valid");
            }

            byte[] numbers = Take(count);
            byte[]? cylinders = (header[2] & HasCylinderMap) != 0 ? Take(count) : null;
            byte[]? heads = (header[2] & HasHeadMap) != 0 ? Take(count) : null;
            Sector[] sectors = new Sector[count];
            for (int i = 0; i < count; i++)
            {
                SectorId id = new(cylinders?[i] ?? cylinder, heads?[i] ?? side, numbers[i], sizeCode);
                int type = Take(1)[0] - 1;
                sectors[i] = type < 0 ? new Sector(id, null)
                    : type > (Compressed | Deleted | DataError) ? throw Damaged($"a sector has the unknown type {type + 1}")
                    : new Sector(id, (type & Compressed) != 0 ? [.. Enumerable.Repeat(Take(1)[0], id.Size)] : Take(id.Size))
                    {
                        IsDeleted = (type & Deleted) != 0,
                        HasDataError = (type & DataError) != 0,
                    };
            }

            // The stated rate is that of the drive that made the image. In this machine's drive only the encoding counts.
            DiscEncoding encoding = mode >= FirstMfmMode ? DiscEncoding.Mfm : DiscEncoding.Fm;
            disc[cylinder, side] = Track.Format(encoding, geometry.TrackLengthIn(encoding), sectors)
                ?? throw new InputException($"{name}: track {cylinder} holds more than this machine's drive can. Check --board.");
        }

        return disc.Cylinders > 0 ? disc : throw Damaged("there are no tracks");
    }

    public static byte[] Write(Disc disc)
    {
        using MemoryStream image = new();
        image.Write("IMD 1.18: 01/01/1983 00:00:00\r\nWritten by hil\r\n\x1A"u8);
        foreach ((int cylinder, int side, Track track) in disc.Tracks)
        {
            // A controller cannot see a sector whose ID is bad, and the format has one size for a track.
            Sector[] sectors = [.. track.Sectors().Where(sector => !sector.HasIdError)];
            if (sectors.Any(sector => sector.Id.SizeCode != sectors[0].Id.SizeCode || sector.Id.SizeCode > 6))
            {
                throw new InputException(
                    $"Track {cylinder}, side {side} has sectors of several sizes, which an .imd cannot hold.");
            }

            bool mapsCylinders = sectors.Any(sector => sector.Id.Cylinder != cylinder);
            bool mapsHeads = sectors.Any(sector => sector.Id.Head != side);
            image.Write([
                track.Encoding == DiscEncoding.Mfm ? (byte)LastMode : (byte)(FirstMfmMode - 1),
                (byte)cylinder,
                (byte)(side | (mapsCylinders ? HasCylinderMap : 0) | (mapsHeads ? HasHeadMap : 0)),
                (byte)sectors.Length,
                sectors.FirstOrDefault()?.Id.SizeCode ?? 0,
                .. sectors.Select(sector => sector.Id.Number),
                .. sectors.Where(_ => mapsCylinders).Select(sector => sector.Id.Cylinder),
                .. sectors.Where(_ => mapsHeads).Select(sector => sector.Id.Head),
            ]);
            foreach (Sector sector in sectors)
            {
                bool uniform = sector.Data is not null && !sector.Data.AsSpan().ContainsAnyExcept(sector.Data[0]);
                int type = (uniform ? Compressed : 0) | (sector.IsDeleted ? Deleted : 0) | (sector.HasDataError ? DataError : 0);
                image.WriteByte((byte)(sector.Data is null ? 0 : 1 + type));
                image.Write(uniform ? sector.Data.AsSpan(0, 1) : sector.Data);
            }
        }

        return image.ToArray();
    }
}
