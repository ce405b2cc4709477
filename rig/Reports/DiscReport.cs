using System.Text.Json.Nodes;
using Hil.Models.Media;

namespace Hil.Rig.Reports;

/// <summary>A disc's geometry, damage, catalogue and whether it boots.</summary>
internal sealed class DiscReport(Disc disc)
{
    private const int MostBadListed = 20;

    private readonly Catalogue? catalogue = Catalogues.Read(disc);
    private readonly (int Cylinder, int Side, Sector Sector)[] sectors =
        [.. disc.Tracks.SelectMany(place => place.Track.Sectors().Select(sector => (place.Cylinder, place.Side, sector)))];

    private int SectorsPerTrack => Commonest(disc.Tracks.Select(place => place.Track.Ids.Count));

    private int SectorSize => Commonest(sectors.Select(place => place.Sector.Id.Size));

    private string Encoding => Commonest(disc.Tracks.Select(place => place.Track.Encoding)).ToString().ToUpperInvariant();

    private string[] Problems
    {
        get
        {
            string[] bad =
            [
                .. sectors.Where(place => place.Sector is { HasDataError: true } or { HasIdError: true } or { Data: null })
                    .Select(place => $"track {place.Cylinder}, side {place.Side}, sector {place.Sector.Id.Number}: "
                        + (place.Sector.Data is null ? "no data" : "CRC error")),
            ];
            string[] more = bad.Length > MostBadListed ? [$"and {bad.Length - MostBadListed} more bad sectors"] : [];
            return [.. catalogue?.Problems ?? [], .. bad.Take(MostBadListed), .. more];
        }
    }

    public IEnumerable<string> Lines()
    {
        yield return $"Geometry  {Wording.Count(disc.Cylinders, "track")}, {Wording.Count(disc.Sides, "side")}, "
            + $"{SectorsPerTrack} sectors of {SectorSize} bytes, {Encoding}: {sectors.Sum(one => one.Sector.Id.Size) / 1024}K";
        if (catalogue is not null)
        {
            yield return $"Label     {catalogue.Label ?? "(none)"}";
            string boots = catalogue.Boots switch { true => "yes", false => "no", null => "unknown" };
            yield return $"Bootable  {boots}: {catalogue.BootNote}";
            foreach ((string name, string value) in catalogue.Fields)
            {
                yield return $"  {name,-24}{value}";
            }

            yield return Wording.Count(catalogue.Files.Count, "file");
            foreach (CatalogueFile file in catalogue.Files)
            {
                yield return $"  {file.Name,-16}{file.Size,8}  {file.Detail}".TrimEnd();
            }
        }

        foreach (string problem in Problems)
        {
            yield return $"Problem   {problem}";
        }
    }

    public JsonObject Json() => new()
    {
        ["schema"] = JsonReport.Schema,
        ["tracks"] = disc.Cylinders,
        ["sides"] = disc.Sides,
        ["sectors"] = SectorsPerTrack,
        ["sectorSize"] = SectorSize,
        ["encoding"] = Encoding,
        ["label"] = catalogue?.Label,
        ["bootable"] = catalogue?.Boots,
        ["bootNote"] = catalogue?.BootNote,
        ["fields"] = new JsonObject((catalogue?.Fields ?? []).DistinctBy(one => one.Name)
            .Select(one => KeyValuePair.Create(one.Name, (JsonNode?)one.Value))),
        ["files"] = JsonReport.List((catalogue?.Files ?? []).Select(file => new JsonObject
        {
            ["name"] = file.Name,
            ["size"] = file.Size,
            ["detail"] = file.Detail,
        })),
        ["problems"] = JsonReport.List(Problems),
    };

    private static T Commonest<T>(IEnumerable<T> values)
        where T : struct => values.CountBy(value => value).OrderByDescending(count => count.Value).FirstOrDefault().Key;
}
