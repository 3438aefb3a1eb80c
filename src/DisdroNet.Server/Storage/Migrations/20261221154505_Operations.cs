using System;
using Microsoft.EntityFrameworkCore.Migrations;
using Npgsql.EntityFrameworkCore.PostgreSQL.Metadata;

#nullable disable

namespace DisdroNet.Server.Storage.Migrations
{
    /// <inheritdoc />
    public partial class Operations : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.AddColumn<double>(
                name: "latitude",
                table: "stations",
                type: "double precision",
                nullable: true);

            migrationBuilder.AddColumn<double>(
                name: "longitude",
                table: "stations",
                type: "double precision",
                nullable: true);

            migrationBuilder.AddColumn<string>(
                name: "name",
                table: "stations",
                type: "text",
                nullable: true);

            migrationBuilder.AddColumn<string>(
                name: "search_key",
                table: "stations",
                type: "text",
                nullable: false,
                defaultValue: "");

            migrationBuilder.AddColumn<int>(
                name: "silent_after_minutes",
                table: "stations",
                type: "integer",
                nullable: true);

            migrationBuilder.Sql("""
                UPDATE stations SET
                    name = settings ->> 'name',
                    latitude = (settings ->> 'latitude')::double precision,
                    longitude = (settings ->> 'longitude')::double precision,
                    search_key = lower(coalesce(settings ->> 'name', id) || ' ' || id);
                """);

            migrationBuilder.CreateTable(
                name: "alerts",
                columns: table => new
                {
                    id = table.Column<long>(type: "bigint", nullable: false)
                        .Annotation("Npgsql:ValueGenerationStrategy", NpgsqlValueGenerationStrategy.IdentityByDefaultColumn),
                    station_id = table.Column<string>(type: "text", nullable: false),
                    kind = table.Column<string>(type: "text", nullable: false),
                    detail = table.Column<string>(type: "text", nullable: false),
                    from = table.Column<DateTime>(type: "timestamp with time zone", nullable: true),
                    to = table.Column<DateTime>(type: "timestamp with time zone", nullable: true),
                    raised_at = table.Column<DateTime>(type: "timestamp with time zone", nullable: false),
                    resolved_at = table.Column<DateTime>(type: "timestamp with time zone", nullable: true),
                    acknowledged_at = table.Column<DateTime>(type: "timestamp with time zone", nullable: true),
                    acknowledged_by = table.Column<string>(type: "text", nullable: true),
                    announce_at = table.Column<DateTime>(type: "timestamp with time zone", nullable: true),
                    announced_open = table.Column<bool>(type: "boolean", nullable: true)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_alerts", x => x.id);
                    table.ForeignKey(
                        name: "fk_alerts_stations_station_id",
                        column: x => x.station_id,
                        principalTable: "stations",
                        principalColumn: "id",
                        onDelete: ReferentialAction.Cascade);
                });

            migrationBuilder.CreateTable(
                name: "station_statuses",
                columns: table => new
                {
                    station_id = table.Column<string>(type: "text", nullable: false),
                    basis = table.Column<string>(type: "text", nullable: false),
                    reviewed_at = table.Column<DateTime>(type: "timestamp with time zone", nullable: false),
                    attention = table.Column<int>(type: "integer", nullable: false),
                    verdict = table.Column<int>(type: "integer", nullable: true),
                    is_silent = table.Column<bool>(type: "boolean", nullable: false),
                    job_error = table.Column<string>(type: "text", nullable: true),
                    open_flags = table.Column<string[]>(type: "text[]", nullable: false),
                    rain_rate_mm_per_h = table.Column<double>(type: "double precision", nullable: true),
                    rain_source = table.Column<int>(type: "integer", nullable: true),
                    rain_until = table.Column<DateTime>(type: "timestamp with time zone", nullable: true)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_station_statuses", x => x.station_id);
                    table.ForeignKey(
                        name: "fk_station_statuses_stations_station_id",
                        column: x => x.station_id,
                        principalTable: "stations",
                        principalColumn: "id",
                        onDelete: ReferentialAction.Cascade);
                });

            migrationBuilder.CreateTable(
                name: "webhooks",
                columns: table => new
                {
                    id = table.Column<int>(type: "integer", nullable: false),
                    origin = table.Column<string>(type: "text", nullable: false),
                    credentials = table.Column<string>(type: "text", nullable: false),
                    last_call_at = table.Column<DateTime>(type: "timestamp with time zone", nullable: true),
                    last_error = table.Column<string>(type: "text", nullable: true)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_webhooks", x => x.id);
                });

            migrationBuilder.CreateIndex(
                name: "ix_alerts_announce_at",
                table: "alerts",
                column: "announce_at",
                filter: "announce_at IS NOT NULL");

            migrationBuilder.CreateIndex(
                name: "ix_alerts_station_id_kind",
                table: "alerts",
                columns: new[] { "station_id", "kind" },
                unique: true,
                filter: "resolved_at IS NULL");

            migrationBuilder.CreateIndex(
                name: "ix_alerts_station_id_kind_id",
                table: "alerts",
                columns: new[] { "station_id", "kind", "id" });
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropTable(
                name: "alerts");

            migrationBuilder.DropTable(
                name: "station_statuses");

            migrationBuilder.DropTable(
                name: "webhooks");

            migrationBuilder.DropColumn(
                name: "latitude",
                table: "stations");

            migrationBuilder.DropColumn(
                name: "longitude",
                table: "stations");

            migrationBuilder.DropColumn(
                name: "name",
                table: "stations");

            migrationBuilder.DropColumn(
                name: "search_key",
                table: "stations");

            migrationBuilder.DropColumn(
                name: "silent_after_minutes",
                table: "stations");
        }
    }
}
