using System.IO.Compression;
using System.Net;
using System.Net.Http.Headers;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using DisdroNet.Core.Series;
using DisdroNet.Formats;

namespace DisdroNet.Cli.Upload;

/// <summary>What became of one request.</summary>
internal abstract record Reply
{
    /// <summary>The server has committed the batch.</summary>
    public sealed record Stored(long Accepted, long Duplicates) : Reply
    {
        /// <summary>What the server said of records that it skipped, or of a copy in another zone or unit.</summary>
        public string? Warning { get; init; }
    }

    /// <summary>The server will never take this batch.</summary>
    public sealed record Rejected(string Reason) : Reply;

    /// <summary>The address, the station or the key is wrong. No batch is at fault.</summary>
    public sealed record Refused(string Reason) : Reply;

    /// <summary>Worth trying again.</summary>
    public sealed record Failed(string Reason, TimeSpan? RetryAfter = null) : Reply;
}

/// <summary>One station's way to the server. It alone holds the key.</summary>
internal sealed class ServerLink(Uri server, string stationId, string key, TimeProvider clock) : IDisposable
{
    private const int LongestReason = 500;

    // A redirect is not followed: it would turn the POST into a GET, or take the data to another host.
    private readonly HttpClient client = new(new SocketsHttpHandler
    {
        AllowAutoRedirect = false,
        UseProxy = !server.IsLoopback,
        ConnectTimeout = TimeSpan.FromSeconds(20),
        PooledConnectionLifetime = TimeSpan.FromMinutes(10),
    })
    {
        Timeout = TimeSpan.FromMinutes(3),
        MaxResponseContentBufferSize = 1 << 20,
    };

    /// <summary>Differs between servers, stations and keys, and does not give the key away.</summary>
    public string Identity => Convert.ToHexString(SHA256.HashData(Encoding.UTF8.GetBytes($"{StationUrl} {key}")));

    private string StationUrl => $"{server.AbsoluteUri.TrimEnd('/')}/api/v1/stations/{stationId}";

    public async Task<Reply> SendAsync(Batch batch, CancellationToken cancellation) =>
        await SendAsync(batch.Kind, await File.ReadAllBytesAsync(batch.Path, cancellation), cancellation);

    /// <summary>Sends a list of no peaks.</summary>
    public Task<Reply> CheckInAsync(CancellationToken cancellation)
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest, leaveOpen: true))
        {
            gzip.Write("time,amplitude\n"u8);
        }

        return SendAsync(SeriesKind.Peaks, packed.ToArray(), cancellation);
    }

    public void Dispose() => client.Dispose();

    private async Task<Reply> SendAsync(SeriesKind kind, byte[] gzipped, CancellationToken cancellation)
    {
        using var request = new HttpRequestMessage(HttpMethod.Post, $"{StationUrl}/{kind.Name()}")
        {
            Headers = { Authorization = new AuthenticationHeaderValue("Bearer", key) },
            Content = new ByteArrayContent(gzipped)
            {
                Headers = { ContentType = new MediaTypeHeaderValue("text/csv"), ContentEncoding = { "gzip" } },
            },
        };
        try
        {
            using var response = await client.SendAsync(request, cancellation);
            return Understand(response, Encoding.UTF8.GetString(await response.Content.ReadAsByteArrayAsync(cancellation)));
        }
        catch (HttpRequestException error)
        {
            return new Reply.Failed($"{server.Authority} cannot be reached: {Printable(error.GetBaseException().Message)}");
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            return new Reply.Failed($"{server.Authority} did not answer in time");
        }
    }

    private static JsonObject? JsonOf(string body)
    {
        try
        {
            return JsonNode.Parse(body, documentOptions: new JsonDocumentOptions { AllowDuplicateProperties = false }) as JsonObject;
        }
        catch (JsonException)
        {
            return null;
        }
    }

    private static long? Count(JsonObject? receipt, string name) => receipt?[name] is JsonValue value && value.TryGetValue(out long count) ? count : null;

    private Reply Understand(HttpResponseMessage response, string body)
    {
        var json = JsonOf(body);
        var detail = (json?["detail"] ?? json?["title"])?.ToString() ?? response.ReasonPhrase;
        var reason = Printable($"{server.Authority} answered {(int)response.StatusCode}: {detail}");
        return response.StatusCode switch
        {
            HttpStatusCode.OK when (Count(json, "accepted"), Count(json, "duplicates")) is ({ } accepted, { } duplicates) => Receipt(json!, accepted, duplicates),

            // A guest network's sign-in page answers 200 too.
            < HttpStatusCode.MultipleChoices => new Reply.Failed($"{server.Authority} answered with something other than a receipt"),
            < HttpStatusCode.BadRequest => new Reply.Refused(Printable($"{server.Authority} redirects to {response.Headers.Location}. Check --server")),
            HttpStatusCode.Unauthorized or HttpStatusCode.Forbidden =>
                new Reply.Refused($"{reason}. Check that the key is that of station '{stationId}', or name the key's station with --station"),
            HttpStatusCode.NotFound or HttpStatusCode.MethodNotAllowed or HttpStatusCode.Gone or HttpStatusCode.ProxyAuthenticationRequired =>
                new Reply.Refused($"{reason}. Check --server, and that it has a station '{stationId}'; --station names another"),
            HttpStatusCode.RequestTimeout or HttpStatusCode.TooManyRequests or >= HttpStatusCode.InternalServerError =>
                new Reply.Failed(reason, WaitAskedIn(response.Headers)),
            _ => new Reply.Rejected(reason),
        };
    }

    private Reply Receipt(JsonObject receipt, long accepted, long duplicates)
    {
        var (skipped, notes) = (Count(receipt, "skipped") ?? 0, string.Join(' ', receipt["notes"] as JsonArray ?? []));
        return (accepted + duplicates, skipped) switch
        {
            (0, > 0) => new Reply.Rejected(Printable($"{server.Authority} stored none of its records: {notes}")),
            (_, > 0) => new Reply.Stored(accepted, duplicates) { Warning = Printable($"{server.Authority} stored all but {skipped} of its records: {notes}") },
            _ => new Reply.Stored(accepted, duplicates) { Warning = receipt["copy"] is null ? null : Printable($"{server.Authority} stored it, and warns: {notes}") },
        };
    }

    /// <summary>A date is taken against the server's own clock, since the station's may be wrong.</summary>
    private TimeSpan? WaitAskedIn(HttpResponseHeaders headers) =>
        headers.RetryAfter?.Delta ?? headers.RetryAfter?.Date - (headers.Date ?? clock.GetUtcNow());

    /// <summary>The other end's words go into logs, so they lose control characters and any echo of the key.</summary>
    private string Printable(string text) => string
        .Concat(text.Replace(key, "[key]", StringComparison.Ordinal).Take(LongestReason).Select(letter => char.IsControl(letter) ? ' ' : letter))
        .TrimEnd(' ', '.', ':');
}
