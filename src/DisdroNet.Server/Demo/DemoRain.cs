using System.Net;
using DisdroNet.Core;
using DisdroNet.Core.Series;
using DisdroNet.Core.Simulation;
using DisdroNet.Formats;
using DisdroNet.Server.Access;
using DisdroNet.Server.Hosting;
using DisdroNet.Server.Stations;
using DisdroNet.Server.Storage;
using Microsoft.AspNetCore.Hosting.Server;
using Microsoft.AspNetCore.Hosting.Server.Features;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.EntityFrameworkCore;

namespace DisdroNet.Server.Demo;

/// <summary>Plays the demo's stations: each uploads its CSV to this server over HTTP, with its own key, as a real one does.</summary>
internal sealed partial class DemoRain(
    IServer server, IHostApplicationLifetime lifetime, IDbContextFactory<NetworkDb> databases, StationRegistry registry, DemoTruth truth, TimeProvider clock,
    ILogger<DemoRain> log)
    : BackgroundService
{
    private const string Actor = "demo";

    private static readonly TimeSpan UploadEvery = TimeSpan.FromSeconds(15);

    private DateTime Now => clock.GetUtcNow().UtcDateTime;

    /// <summary>Refuses a real network's database, which must neither get simulated rain nor be open to visitors.</summary>
    public override async Task StartAsync(CancellationToken cancellationToken)
    {
        await using var db = await databases.CreateDbContextAsync(cancellationToken);
        if (await db.Stations.AnyAsync(cancellationToken) && !await OwnStations(db).AnyAsync(cancellationToken))
        {
            throw new StartupException("This database has real stations, so the demo does not run on it. Give the demo a --data-dir of its own.");
        }

        await base.StartAsync(cancellationToken);
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        var started = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        await using var notice = lifetime.ApplicationStarted.Register(started.SetResult);
        await started.Task.WaitAsync(stoppingToken);
        if (OwnAddress() is not { } address)
        {
            LogCannotRun();
            return;
        }

        var stations = await EnrolAsync(stoppingToken);
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = address };
        using var timer = new PeriodicTimer(UploadEvery, clock);
        var begun = Now;
        do
        {
            foreach (var station in stations.Where(station => Now - begun >= DemoNetwork.DelayOf(station.Id)))
            {
                await UploadAsync(http, station, lifetime.ApplicationStopping);
            }
        }
        while (await timer.WaitForNextTickAsync(stoppingToken));
    }

    private static IQueryable<StationRow> OwnStations(NetworkDb db) =>
        db.Stations.Where(station => db.Set<AuditEntry>().Any(entry => entry.StationId == station.Id && entry.Actor == Actor));

    private Uri? OwnAddress()
    {
        var plain = server.Features.GetRequiredFeature<IServerAddressesFeature>().Addresses.Select(address => new UriBuilder(address))
            .FirstOrDefault(address => address.Scheme == Uri.UriSchemeHttp);
        if (plain?.Host is "0.0.0.0" or "[::]")
        {
            plain.Host = IPAddress.Loopback.ToString();
        }

        return plain?.Uri;
    }

    private async Task<List<PlayedStation>> EnrolAsync(CancellationToken cancellation)
    {
        await using var db = await databases.CreateDbContextAsync(cancellation);
        var own = await OwnStations(db).ToListAsync(cancellation);
        var now = Now;
        var start = own.Select(station => station.LastRecordAt).Append(now - DemoNetwork.History).Max()!.Value.Ceiling(TimeSpan.FromMinutes(1));
        var played = new List<PlayedStation>();
        foreach (var (settings, model) in DemoNetwork.Stations(own.Select(station => station.CreatedAt).Append(now).Min(), start, now))
        {
            // Only a key's hash is kept, so a later run needs a new one. A revoked key stays revoked.
            var key = Secret.New(Secret.UploadKeyPrefix);
            if (own.Find(station => station.Id == settings.Id) is { } row)
            {
                row.UploadKeyHash = row.UploadKeyHash is null ? null : Secret.HashOf(key);
            }
            else
            {
                key = (await registry.AddAsync(Callers.Named(Actor, Role.Administrator), settings, cancellation)).UploadKey;
            }

            truth.Add(model);
            played.Add(new PlayedStation(settings.Id, key, new StationSimulator(model)));
        }

        await db.SaveChangesAsync(cancellation);
        return played;
    }

    private async Task UploadAsync(HttpClient http, PlayedStation station, CancellationToken cancellation)
    {
        var records = station.Simulator.Advance(Now);
        foreach (var series in Enum.GetValues<SeriesKind>().Where(series => series == SeriesKind.Peaks || records.CountOf(series) > 0))
        {
            using var csv = new MemoryStream();
            SeriesWriter.WriteCsv(csv, series, records);
            using var request = new HttpRequestMessage(HttpMethod.Post, $"{Api.Prefix}/stations/{station.Id}/{series.Name()}")
            {
                Headers = { Authorization = new(BearerAuthentication.SchemeName, station.Key) },
                Content = new ByteArrayContent(csv.ToArray()),
            };
            try
            {
                // A refusal is not logged: a visitor who retires a station or revokes its key means it to fall silent.
                using var reply = await http.SendAsync(request, cancellation);
            }
            catch (Exception error) when (error is HttpRequestException or OperationCanceledException)
            {
                return;
            }
        }
    }

    [LoggerMessage(LogLevel.Warning, "The demo does not rain: it needs a plain http address.")]
    private partial void LogCannotRun();

    private sealed record PlayedStation(string Id, string Key, StationSimulator Simulator);
}
