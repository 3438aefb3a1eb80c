using System;
using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace DisdroNet.Server.Storage.Migrations
{
    /// <inheritdoc />
    public partial class PeersAndWitnesses : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.AddColumn<string>(
                name: "model_key",
                table: "stations",
                type: "text",
                nullable: true);

            migrationBuilder.AddColumn<double>(
                name: "model_spread",
                table: "stations",
                type: "double precision",
                nullable: true);

            migrationBuilder.AddColumn<string[]>(
                name: "peers",
                table: "stations",
                type: "text[]",
                nullable: false,
                defaultValue: new string[0]);

            migrationBuilder.AddColumn<bool>(
                name: "is_following",
                table: "pending_calibrations",
                type: "boolean",
                nullable: false,
                defaultValue: false);

            migrationBuilder.CreateTable(
                name: "lent_shapes",
                columns: table => new
                {
                    station_id = table.Column<string>(type: "text", nullable: false),
                    evidence = table.Column<string>(type: "json", nullable: false),
                    exponent_variance = table.Column<double>(type: "double precision", nullable: false),
                    from_spectra = table.Column<bool>(type: "boolean", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_lent_shapes", x => x.station_id);
                    table.ForeignKey(
                        name: "fk_lent_shapes_stations_station_id",
                        column: x => x.station_id,
                        principalTable: "stations",
                        principalColumn: "id",
                        onDelete: ReferentialAction.Cascade);
                });

            migrationBuilder.CreateTable(
                name: "logged_hours",
                columns: table => new
                {
                    station_id = table.Column<string>(type: "text", nullable: false),
                    hour = table.Column<DateTime>(type: "timestamp with time zone", nullable: false),
                    drops = table.Column<long>(type: "bigint", nullable: false),
                    tips_version = table.Column<long>(type: "bigint", nullable: false),
                    steps = table.Column<byte[]>(type: "bytea", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_logged_hours", x => new { x.station_id, x.hour });
                    table.ForeignKey(
                        name: "fk_logged_hours_stations_station_id",
                        column: x => x.station_id,
                        principalTable: "stations",
                        principalColumn: "id",
                        onDelete: ReferentialAction.Cascade);
                });

            migrationBuilder.CreateTable(
                name: "sensor_models",
                columns: table => new
                {
                    key = table.Column<string>(type: "text", nullable: false),
                    revision = table.Column<int>(type: "integer", nullable: false),
                    announced = table.Column<int>(type: "integer", nullable: false),
                    summary = table.Column<string>(type: "json", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_sensor_models", x => x.key);
                });

            migrationBuilder.CreateTable(
                name: "witness_cases",
                columns: table => new
                {
                    station_id = table.Column<string>(type: "text", nullable: false),
                    basis = table.Column<string>(type: "text", nullable: false),
                    deliveries = table.Column<string>(type: "json", nullable: false),
                    faults = table.Column<string>(type: "json", nullable: false),
                    is_stirred = table.Column<bool>(type: "boolean", nullable: false),
                    stirred_drops = table.Column<long>(type: "bigint", nullable: false),
                    rain_until = table.Column<DateTime>(type: "timestamp with time zone", nullable: true),
                    judged_at = table.Column<DateTime>(type: "timestamp with time zone", nullable: true),
                    judged_until = table.Column<DateTime>(type: "timestamp with time zone", nullable: true)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_witness_cases", x => x.station_id);
                    table.ForeignKey(
                        name: "fk_witness_cases_stations_station_id",
                        column: x => x.station_id,
                        principalTable: "stations",
                        principalColumn: "id",
                        onDelete: ReferentialAction.Cascade);
                });

            migrationBuilder.CreateIndex(
                name: "ix_stations_model_key_model_spread",
                table: "stations",
                columns: new[] { "model_key", "model_spread" });

            migrationBuilder.CreateIndex(
                name: "ix_stations_peers",
                table: "stations",
                column: "peers")
                .Annotation("Npgsql:IndexMethod", "gin");

            migrationBuilder.CreateIndex(
                name: "ix_lent_shapes_exponent_variance",
                table: "lent_shapes",
                column: "exponent_variance");
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropTable(
                name: "lent_shapes");

            migrationBuilder.DropTable(
                name: "logged_hours");

            migrationBuilder.DropTable(
                name: "sensor_models");

            migrationBuilder.DropTable(
                name: "witness_cases");

            migrationBuilder.DropIndex(
                name: "ix_stations_model_key_model_spread",
                table: "stations");

            migrationBuilder.DropIndex(
                name: "ix_stations_peers",
                table: "stations");

            migrationBuilder.DropColumn(
                name: "model_key",
                table: "stations");

            migrationBuilder.DropColumn(
                name: "model_spread",
                table: "stations");

            migrationBuilder.DropColumn(
                name: "peers",
                table: "stations");

            migrationBuilder.DropColumn(
                name: "is_following",
                table: "pending_calibrations");
        }
    }
}
