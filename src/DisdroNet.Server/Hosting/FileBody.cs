using System.Text.Json.Nodes;
using Microsoft.OpenApi;
using Swashbuckle.AspNetCore.SwaggerGen;

namespace DisdroNet.Server.Hosting;

/// <summary>
/// Describes a route that reads its own body. <c>Accepts</c> would do that too, but it also refuses other content types,
/// and we recognise a file by its content, whatever a logger or curl calls it.
/// </summary>
internal sealed record FileBody(string? CsvExample, string? JsonExample, Type? JsonType = null)
{
    internal sealed class Filter : IOperationFilter
    {
        public void Apply(OpenApiOperation operation, OperationFilterContext context)
        {
            if (context.ApiDescription.ActionDescriptor.EndpointMetadata.OfType<FileBody>().FirstOrDefault() is not { } body)
            {
                return;
            }

            var content = new Dictionary<string, OpenApiMediaType>();
            if (body.CsvExample is not null)
            {
                content["text/csv"] = new() { Schema = new OpenApiSchema { Type = JsonSchemaType.String }, Example = body.CsvExample };
                content["application/octet-stream"] = new() { Schema = new OpenApiSchema { Type = JsonSchemaType.String, Format = "binary" } };
            }

            if (body.JsonExample is not null)
            {
                var schema = body.JsonType is null ? null : context.SchemaGenerator.GenerateSchema(body.JsonType, context.SchemaRepository);
                content["application/json"] = new() { Schema = schema, Example = JsonNode.Parse(body.JsonExample) };
            }

            operation.RequestBody = new OpenApiRequestBody { Required = true, Content = content };
        }
    }
}
