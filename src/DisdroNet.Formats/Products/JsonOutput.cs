using System.Buffers;
using System.Text.Json;
using System.Text.Json.Serialization;
using DisdroNet.Core.Stations;

namespace DisdroNet.Formats.Products;

/// <summary>A JSON writer that reaches its stream only when it is told to, and then asynchronously.</summary>
internal sealed class JsonOutput : IDisposable
{
    private const int ChunkBytes = 1 << 16;

    private readonly ArrayBufferWriter<byte> buffer = new();
    private readonly Stream output;
    private readonly CancellationToken cancellation;

    public JsonOutput(Stream output, CancellationToken cancellation) => (this.output, this.cancellation, Writer) = (output, cancellation, new Utf8JsonWriter(buffer));

    public Utf8JsonWriter Writer { get; }

    public void Value<T>(T value) => JsonSerializer.Serialize(Writer, value, ProductJson.Default.GetTypeInfo(typeof(T))!);

    public void Property<T>(string name, T value)
    {
        Writer.WritePropertyName(name);
        Value(value);
    }

    public ValueTask SendIfFullAsync() => buffer.WrittenCount + Writer.BytesPending < ChunkBytes ? ValueTask.CompletedTask : SendAsync();

    public async ValueTask SendAsync()
    {
        await Writer.FlushAsync(cancellation);
        await output.WriteAsync(buffer.WrittenMemory, cancellation);
        buffer.ResetWrittenCount();
    }

    public void Dispose() => Writer.Dispose();
}

[JsonSourceGenerationOptions(JsonSerializerDefaults.Web)]
[JsonSerializable(typeof(EventsDocument))]
[JsonSerializable(typeof(Provenance))]
[JsonSerializable(typeof(Attribution))]
internal sealed partial class ProductJson : JsonSerializerContext;
