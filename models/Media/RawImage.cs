namespace Hil.Models.Media;

/// <summary>A disc as its sectors' bytes alone, by cylinder, then side, then number.</summary>
internal static class RawImage
{
    private const byte Blank = 0xE5;
    private const int MostCylinders = 84;

    /// <summary>A short image is a whole disc whose later sectors are blank, as <c>.ssd</c> files usually are.</summary>
    public static Disc Read(string name, byte[] image, DiscGeometry geometry)
    {
        int sides = SidesOf(name) ?? (image.Length > geometry.TrackBytes * MostCylinders ? 2 : geometry.Sides);
        int cylinders = Math.Max(geometry.Cylinders, ((image.Length - 1) / (geometry.TrackBytes * sides)) + 1);
        if (image.Length == 0 || cylinders > MostCylinders || (SidesOf(name) is null && image.Length % geometry.SectorSize != 0))
        {
            throw new InputException(
                $"{name}: has {image.Length:N0} bytes, but a disc of this machine has "
                + $"{geometry.Cylinders * sides * geometry.TrackBytes:N0}, in sectors of {geometry.SectorSize}. "
                + "Check --board, or convert the image to ImageDisk (.imd).");
        }

        Disc disc = new(geometry);
        byte sizeCode = (byte)int.Log2(geometry.SectorSize / 128);
        for (int track = 0; track < cylinders * sides; track++)
        {
            (int cylinder, int side) = Math.DivRem(track, sides);
            Sector[] sectors = new Sector[geometry.Sectors];
            for (int i = 0; i < sectors.Length; i++)
            {
                byte[] data = new byte[geometry.SectorSize];
                Array.Fill(data, Blank);
                int start = Math.Min(image.Length, (track * geometry.TrackBytes) + (i * data.Length));
                image.AsSpan(start, Math.Min(data.Length, image.Length - start)).CopyTo(data);

                // Acorn's sides are separate discs, so both say head 0.
                SectorId id = new(
                    (byte)cylinder, (byte)(SidesOf(name) is null ? side : 0), (byte)(geometry.FirstSector + i), sizeCode);
                sectors[(i + (cylinder * geometry.Skew)) % sectors.Length] = new Sector(id, data);
            }

            disc[cylinder, side] = Track.Format(geometry.Encoding, geometry.TrackLength, sectors)
                ?? throw new InputException($"{name}: the board file's sectors do not fit on a track. Correct its `disc`.");
        }

        return disc;
    }

    public static byte[] Write(string name, Disc disc)
    {
        DiscGeometry geometry = disc.Geometry;
        if (SidesOf(name) == 1 && disc.Sides > 1)
        {
            throw new InputException($"{name}: an .ssd holds one side, and this disc has two. Save it as .dsd or .imd.");
        }

        using MemoryStream image = new();
        int sides = SidesOf(name) ?? disc.Sides;
        for (int track = 0; track < disc.Cylinders * sides; track++)
        {
            (int cylinder, int side) = Math.DivRem(track, sides);
            Sector[] sectors = [.. (disc[cylinder, side]?.Sectors() ?? []).OrderBy(sector => sector.Id.Number)];
            if (sectors.Length == 0 && side >= disc.Sides)
            {
                image.Write(new byte[geometry.TrackBytes]);
            }
            else if (!IsPlain(sectors, geometry))
            {
                throw new InputException(
                    $"{name}: track {cylinder}, side {side} is damaged or unusual, which a raw image cannot show. "
                    + "Save it as .imd.");
            }

            Array.ForEach(sectors, sector => image.Write(sector.Data));
        }

        return image.ToArray();
    }

    private static bool IsPlain(Sector[] sectors, DiscGeometry geometry) =>
        sectors.Select(sector => (int)sector.Id.Number).SequenceEqual(Enumerable.Range(geometry.FirstSector, geometry.Sectors))
        && sectors.All(sector =>
            sector is { HasDataError: false, HasIdError: false, IsDeleted: false } && sector.Data?.Length == geometry.SectorSize);

    private static int? SidesOf(string name) =>
        Path.GetExtension(name).ToUpperInvariant() switch { ".SSD" => 1, ".DSD" => 2, _ => null };
}
