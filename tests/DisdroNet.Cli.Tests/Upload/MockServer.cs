using System.Collections.Concurrent;
using System.Diagnostics;
using System.IO.Compression;
using System.Net;
using System.Net.Sockets;
using System.Text;

namespace DisdroNet.Cli.Tests.Upload;

internal sealed record Request(string Path, string? Authorization, string[] Rows, TimeSpan At);

internal sealed record Answer(int Status, string Body = "", string? Header = null)
{
    /// <summary>Closes the connection without a word.</summary>
    public static Answer HangUp { get; } = new(0);

    public static Answer Receipt(Request request) => new(200, $$"""{ "accepted": {{request.Rows.Length}}, "duplicates": 0, "skipped": 0 }""");
}

/// <summary>Answers on loopback as it is told to, for the failures that the real server cannot be made to show.</summary>
internal sealed class MockServer : IDisposable
{
    private readonly TcpListener listener = new(IPAddress.Loopback, 0);
    private readonly Stopwatch running = Stopwatch.StartNew();
    private readonly ConcurrentQueue<Request> requests = [];

    /// <param name="answer">Gets the request, and how many came before it. Null gives a receipt.</param>
    public MockServer(Func<Request, int, Answer?>? answer = null)
    {
        listener.Start();
        Url = $"http://{listener.LocalEndpoint}";
        _ = Task.Run(async () =>
        {
            while (true)
            {
                using var client = await listener.AcceptTcpClientAsync();
                var request = Read(client.GetStream());
                var reply = answer?.Invoke(request, requests.Count) ?? Answer.Receipt(request);
                requests.Enqueue(request);
                Write(client.GetStream(), reply);
            }
        });
    }

    public string Url { get; }

    public IReadOnlyList<Request> Requests => [.. requests];

    public void Dispose() => listener.Dispose();

    private static void Write(Stream connection, Answer answer)
    {
        if (answer != Answer.HangUp)
        {
            string?[] head = [$"HTTP/1.1 {answer.Status} Mock", "Connection: close", $"Content-Length: {answer.Body.Length}", answer.Header];
            connection.Write(Encoding.ASCII.GetBytes($"{string.Join("\r\n", head.OfType<string>())}\r\n\r\n{answer.Body}"));
        }
    }

    private Request Read(Stream connection)
    {
        using var reader = new StreamReader(connection, Encoding.Latin1, detectEncodingFromByteOrderMarks: false, leaveOpen: true);
        var path = reader.ReadLine()!.Split(' ')[1];
        var headers = new Dictionary<string, string>();
        while (reader.ReadLine()!.Split(": ", 2) is [var name, var value])
        {
            headers[name] = value;
        }

        var body = new char[int.Parse(headers["Content-Length"], System.Globalization.CultureInfo.InvariantCulture)];
        reader.ReadBlock(body);
        using var csv = new StreamReader(new GZipStream(new MemoryStream(Encoding.Latin1.GetBytes(body)), CompressionMode.Decompress));
        return new Request(path, headers.GetValueOrDefault("Authorization"), csv.ReadToEnd().TrimEnd().Split('\n')[1..], running.Elapsed);
    }
}
