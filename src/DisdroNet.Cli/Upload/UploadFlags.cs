using System.CommandLine;
using System.Security.Cryptography;
using System.Text;
using DisdroNet.Core;
using DisdroNet.Core.Series;
using DisdroNet.Formats;

namespace DisdroNet.Cli.Upload;

internal sealed record UploadJob(UploadSource Source, Uri Server, string StationId, string SpoolFolder)
{
    public string? KeyFile { get; init; }

    public TimeSpan Interval { get; init; }

    /// <summary>Null for a follower that sends nothing while it has nothing.</summary>
    public TimeSpan? CheckIn { get; init; }

    public TimeSpan Patience { get; init; }

    public bool Resend { get; init; }
}

/// <summary>The command line of <c>disdronet upload</c>.</summary>
internal sealed class UploadFlags
{
    private const double DefaultIntervalSeconds = 5;
    private const double DefaultPatienceSeconds = 60;

    private readonly Argument<string> folder = new("FOLDER") { Description = "The station folder." };

    private readonly Option<Uri> server = Flags.Parsed<Uri>(
        "--server",
        "URL",
        "The server's address, as in https://rain.example.org.",
        "an http or https address without a password or a query, such as https://rain.example.org",
        ParseServer,
        mayHoldSecret: true);

    private readonly Option<string> keyFile = new("--key-file") { Description = "A file that holds the station's key.", HelpName = "FILE" };
    private readonly Option<string> station = new("--station") { Description = "The station's id, if not the one in station.json.", HelpName = "ID" };
    private readonly Option<bool> follow = new("--follow") { Description = "Keep running, and send records as they are written." };
    private readonly Option<bool> resend = new("--resend") { Description = "Send everything again, as after the server was restored from a backup." };
    private readonly Option<string> spool = new("--spool") { Description = "Where records wait for the server.", HelpName = "FOLDER" };

    private readonly Option<double?> interval =
        Flags.Number("--interval-s", "S", 0.05, 86_400, $"With --follow, how often the files are looked at: {DefaultIntervalSeconds} unless given.");

    private readonly Option<double?> checkIn =
        Flags.Number("--check-in-s", "S", 0.05, 86_400, "With --follow, tell the server after so long that there is nothing to send. A bare sensor needs it.");

    private readonly Option<double?> patience =
        Flags.Number("--give-up-s", "S", 0, 1e7, $"Without --follow, how long a failing server is tried: {DefaultPatienceSeconds} unless given.");

    private readonly Option<SeriesKind?> kind = Flags.Choice<SeriesKind>("--kind", "Send only this series, so that the options for reading apply to it alone.");

    private readonly ReadOptionFlags reading = new();

    public UploadFlags(Command command)
    {
        server.Required = true;
        command.Add(folder);
        foreach (var option in new Option[] { server, keyFile, station, follow, interval, checkIn, patience, spool, resend, kind })
        {
            command.Add(option);
        }

        reading.AddTo(command);
    }

    public UploadJob Read(ParseResult parsed)
    {
        var path = Path.TrimEndingDirectorySeparator(Path.GetFullPath(parsed.GetRequiredValue(folder)));
        var document = DocumentOf(path, parsed.GetValue(station));
        var kinds = parsed.GetValue(kind) is { } only ? [only] : Enum.GetValues<SeriesKind>();
        var series = kinds.ToDictionary(one => one, one => reading.ValueIn(parsed).Or(document.ReadOptionsFor(one)));
        var address = parsed.GetRequiredValue(server);

        // A folder for each station, so that one station's records can never be sent as another's.
        var spoolFolder = Path.Combine(parsed.GetValue(spool) ?? DefaultSpool(path, address), document.Id);
        var source = new UploadSource(path, series) { IsFollowed = parsed.GetValue(follow), Station = document };
        return new UploadJob(source, address, document.Id, spoolFolder)
        {
            KeyFile = parsed.GetValue(keyFile),
            Interval = TimeSpan.FromSeconds(parsed.GetValue(interval) ?? DefaultIntervalSeconds),
            CheckIn = parsed.GetValue(checkIn) is { } seconds ? TimeSpan.FromSeconds(seconds) : null,
            Patience = TimeSpan.FromSeconds(parsed.GetValue(patience) ?? DefaultPatienceSeconds),
            Resend = parsed.GetValue(resend),
        };
    }

    private static StationDocument DocumentOf(string path, string? id)
    {
        if (id is null)
        {
            return StationFolder.ReadDocument(path);
        }

        if (!StationDocument.IsValidId(id))
        {
            throw new BadInputException($"'{id}' is no station id, which has up to 64 letters, digits, dots, hyphens and underscores.");
        }

        var anyCase = new EnumerationOptions { MatchCasing = MatchCasing.CaseInsensitive };
        var isBare = Directory.Exists(path) && !Directory.EnumerateFiles(path, "station.json", anyCase).Any();
        return (isBare ? new StationDocument() : StationFolder.ReadDocument(path)) with { Id = id };
    }

    /// <summary>Outside the station folder, which may be read-only or be copied elsewhere.</summary>
    private static string DefaultSpool(string path, Uri address)
    {
        var data = Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData, Environment.SpecialFolderOption.DoNotVerify);
        var name = Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes($"{address} {path}")))[..12];
        return Path.IsPathRooted(data)
            ? Path.Combine(data, "disdronet", "spool", name)
            : throw new BadInputException("This user has no home folder for the spool. Give --spool.");
    }

    private static Uri? ParseServer(string text) =>
        Uri.TryCreate(text, UriKind.Absolute, out var address) && address is { Scheme: "http" or "https", UserInfo: "", Query: "", Fragment: "" } ? address : null;
}
