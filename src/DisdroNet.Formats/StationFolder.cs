using DisdroNet.Core;
using DisdroNet.Core.Series;
using DisdroNet.Formats.Input;
using DisdroNet.Formats.Stations;

namespace DisdroNet.Formats;

/// <summary>A station and all that it recorded.</summary>
public sealed record StationData(StationDocument Document, Observations Observations)
{
    /// <summary>What the readers assumed and skipped, each beginning with the file's name.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];
}

/// <summary>A folder with station.json and the station's series, each in any number of files of any format.</summary>
public static class StationFolder
{
    private const string DocumentName = "station.json";
    private const string MinimalDocument = """{ "id": "roof", "sensor": { "areaCm2": 58 }, "gauge": { "tipDepthMm": 0.2 } }""";

    private static readonly EnumerationOptions AnyCase = new() { MatchCasing = MatchCasing.CaseInsensitive, IgnoreInaccessible = false };

    // Editors' copies, unfinished downloads, and the plots and notes that people keep beside their data.
    private static readonly string[] OtherEndings =
        ["~", ".bak", ".orig", ".tmp", ".part", ".swp", ".md", ".png", ".jpg", ".svg", ".pdf", ".html", ".py", ".r", ".ipynb", ".hobo"];

    private static readonly string[] DataEndings = [".csv", ".tsv", ".dat", ".txt", ".xlsx", ".nc", ".cdf", ".gz"];

    // What audio and video set aside, and what is plainly no data.
    private static readonly string[] OtherBeginnings = ["replaced-", "readme", "notes", "~"];

    /// <summary>Reads the station and every file of its series. Records that several files share, however rounded, are kept once.</summary>
    public static StationData Read(string folder)
    {
        var (document, json) = ReadJson(folder);
        var (observations, notes) = (Observations.None, new List<string>());
        if (StationJson.UnknownFields(json) is { Count: > 0 } unknown)
        {
            notes.Add($"{DocumentName}: These fields are unknown and ignored: {string.Join(", ", unknown.Select(ReadContext.Quote))}.");
        }

        if (NoteOnStrayFiles(folder) is { } strays)
        {
            notes.Add(strays);
        }

        foreach (var kind in Enum.GetValues<SeriesKind>())
        {
            var fileNotes = new FileNotes();
            var paths = FilesOf(folder, kind);
            var contents = CounterFiles.Join(paths.Select(path => ReadUnlessEmpty(path, kind, document.ReadOptionsFor(kind))));
            var files = new SeriesFiles(SeriesType.Of(kind), document);
            foreach (var (path, content) in paths.Zip(WithoutImpossibleDates(contents).Select(content => content.For(document))))
            {
                var name = Path.GetRelativePath(folder, path);
                fileNotes.Add(name, [.. content.Notes, .. files.Add(name, content.Observations)]);
            }

            notes.AddRange(fileNotes.Lines);
            observations = SeriesMerge.Merge(observations, files.Join());
        }

        return new StationData(document, observations) { Notes = notes };
    }

    /// <summary>Whether a folder exists, and has a station.json.</summary>
    public static bool IsOne(string folder) => Directory.Exists(folder) && Directory.EnumerateFiles(folder, DocumentName, AnyCase).Any();

    /// <summary>Reads station.json alone.</summary>
    public static StationDocument ReadDocument(string folder) => ReadJson(folder).Document;

    /// <summary>
    /// The files of a series, by name: those whose name begins with the series' (tips.csv, tips-2024.dat.gz), and all under a folder so named.
    /// </summary>
    public static IReadOnlyList<string> FilesOf(string folder, SeriesKind kind)
    {
        var below = new EnumerationOptions { RecurseSubdirectories = true, MaxRecursionDepth = 8, IgnoreInaccessible = false };
        return
        [
            .. Directory.EnumerateFileSystemEntries(folder, kind.Name() + "*", AnyCase)
                .SelectMany(path => Directory.Exists(path) ? Directory.EnumerateFiles(path, "*", below) : [path])
                .Where(path => !Path.GetFileName(path).StartsWith('~')
                    && !OtherEndings.Any(end => path.EndsWith(end, StringComparison.OrdinalIgnoreCase)))
                .Order(StringComparer.Ordinal),
        ];
    }

    /// <summary>Names the files that look like data and belong to no series, with the rule that they miss. Null where there are none.</summary>
    public static string? NoteOnStrayFiles(string folder)
    {
        const int mostListed = 8;
        string[] series = [.. Enum.GetValues<SeriesKind>().Select(kind => kind.Name())];
        var strays = Directory.EnumerateFiles(folder, "*", AnyCase).Select(path => Path.GetFileName(path))
            .Where(name => DataEndings.Any(end => name.EndsWith(end, StringComparison.OrdinalIgnoreCase))
                && !series.Concat(OtherBeginnings).Any(start => name.StartsWith(start, StringComparison.OrdinalIgnoreCase)))
            .Order(StringComparer.Ordinal).ToList();
        return strays.Count == 0 ? null
            : $"{string.Join(", ", strays.Take(mostListed))}{(strays.Count > mostListed ? ", …" : "")}: Not read. A file belongs to a series "
                + $"if its name begins with {string.Join(", ", series[..^1])} or {series[^1]}, as in tips-gauge.csv.";
    }

    /// <summary>Reads one file of a series. An error names the file, and the field of station.json that would settle it.</summary>
    public static SeriesContent ReadFile(string path, SeriesKind kind, ReadOptions options)
    {
        try
        {
            using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);
            return SeriesReader.Read(stream, kind, options, ReadLimits.Local);
        }
        catch (BadInputException error)
        {
            var message = error is ReadOptionException open
                ? open.MessageNaming($"files.{kind.Name()}.{open.Option} in {DocumentName}")
                : error.Message;
            throw new BadInputException($"{path}: {message}", error) { Line = error.Line };
        }
    }

    /// <summary>Writes station.json and a CSV for each series that has records, replacing files of those names.</summary>
    /// <exception cref="BadInputException">The folder holds other files of a series, which would be read along with the new ones.</exception>
    public static void Write(string folder, StationDocument station, Observations observations)
    {
        var json = station.Validate().ToJson();
        Directory.CreateDirectory(folder);
        var kinds = Enum.GetValues<SeriesKind>();
        if (kinds.SelectMany(kind => FilesOf(folder, kind).Where(path => path != CsvPath(folder, kind))).FirstOrDefault() is { } other)
        {
            throw new BadInputException($"{other} would be read along with the new data. Choose another folder, or move that file.");
        }

        File.WriteAllText(Path.Combine(folder, DocumentName), json + "\n");
        foreach (var kind in kinds.Where(kind => observations.CountOf(kind) > 0 || File.Exists(CsvPath(folder, kind))))
        {
            using var stream = File.Create(CsvPath(folder, kind));
            SeriesWriter.WriteCsv(stream, kind, observations);
        }
    }

    /// <summary>Sets sensor.spread in the folder's station.json, and leaves the rest of that file as it is.</summary>
    /// <exception cref="BadInputException">The station is not valid, or would not be.</exception>
    public static void WriteSpread(string folder, SpreadDocument spread)
    {
        var station = ReadDocument(folder);
        (station with { Sensor = station.Sensor with { Spread = spread } }).Validate();
        var path = DocumentPath(folder);
        path = File.ResolveLinkTarget(path, returnFinalTarget: true)?.FullName ?? path;

        // Through a copy, which has the file's permissions, so that a full disk cannot leave half a station.
        var unfinished = path + ".tmp";
        File.Copy(path, unfinished, overwrite: true);
        try
        {
            File.WriteAllBytes(unfinished, SpreadEdit.Apply(File.ReadAllBytes(path), spread));
            File.Move(unfinished, path, overwrite: true);
        }
        finally
        {
            File.Delete(unfinished);
        }
    }

    // A logger that loses power just after it opens a file leaves one that is empty.
    private static SeriesContent ReadUnlessEmpty(string path, SeriesKind kind, ReadOptions options)
    {
        try
        {
            return ReadFile(path, kind, options);
        }
        catch (BadInputException error) when (error.InnerException?.Message == KnownFiles.Empty)
        {
            return new SeriesContent(kind, Observations.None) { Notes = ["Empty, and left out."] };
        }
    }

    // Where much of a series lies ahead, it is simulated or this machine's clock is behind, and the series' own end is the present.
    private static IEnumerable<SeriesContent> WithoutImpossibleDates(SeriesContent[] contents)
    {
        const int mostStrays = 3;
        const double largestStrayShare = 0.01;
        var now = DateTime.UtcNow;
        var ahead = contents.Sum(content => (long)content.Observations.Within(Period.Always with { From = now }).CountOf(content.Kind));
        var records = contents.Sum(content => content.Records);
        var areStrays = ahead < records && ahead <= Math.Max(mostStrays, largestStrayShare * records);
        var present = areStrays ? now : contents.Max(content => content.Last) ?? now;
        return contents.Select(content => content.WithoutImpossibleDates(present));
    }

    private static string DocumentPath(string folder)
    {
        if (!Directory.Exists(folder))
        {
            throw new BadInputException(File.Exists(folder) ? $"{folder} is a file, not a station's folder." : $"There is no folder {folder}.");
        }

        return Directory.EnumerateFiles(folder, DocumentName, AnyCase).Order().FirstOrDefault()
            ?? throw new BadInputException($"{folder} has no {DocumentName}. A minimal one, with your own figures, is: {MinimalDocument}");
    }

    private static (StationDocument Document, string Json) ReadJson(string folder)
    {
        var path = DocumentPath(folder);
        try
        {
            using var stream = File.OpenRead(path);
            var json = StationJson.TextOf(stream);
            return (StationDocument.Parse(json), json);
        }
        catch (BadInputException error)
        {
            throw new BadInputException($"{path}: {error.Message}", error) { Line = error.Line };
        }
    }

    private static string CsvPath(string folder, SeriesKind kind) => Path.Join(folder, kind.Name() + ".csv");
}
